from pickweb.cli import main

main()
