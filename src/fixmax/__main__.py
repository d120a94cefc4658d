from fixmax.cli import main

main()
