from cams_core.cli.main import main

main()
