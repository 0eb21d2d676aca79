"""`python -m corrq`."""

from corrq.cli import main

main()
