from prenex.cli import main

main()
