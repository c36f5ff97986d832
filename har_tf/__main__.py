from har_tf.cli.main import main

main()
