# The run-time dependencies of pyproject.toml, for Conda. A test keeps the two lists equal.
name: corrq
channels:
  - conda-forge
  - bioconda
  - nodefaults
dependencies:
  - python>=3.11
  - filelock>=3.16
  - jinja2>=3.1
  - matplotlib>=3.9
  - numba>=0.61
  - numpy>=2.0
  - pandas>=2.2
  - pyarrow>=18
  - pydantic>=2.11
  - python-calamine>=0.3
  - pyyaml>=6.0
  - rich>=13.7
  - scipy>=1.14
  - snakemake>=9.20,<10
  - snakemake-executor-plugin-slurm>=2.4
  - threadpoolctl>=3.5
  - pip
  - pip:
      - typst>=0.14.2 # the Python package, which Conda's of that name is not
