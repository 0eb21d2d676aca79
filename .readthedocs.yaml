version: 2
build:
  os: ubuntu-24.04
  tools:
    python: "3.12"
  commands:
    - ./run docs --out "$READTHEDOCS_OUTPUT/html"
