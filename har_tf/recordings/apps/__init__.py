"""One module for each recorder or device."""
