# The same requirements as pyproject.toml, and graph-tool, which pip cannot install and which checks the heuristics.
# From the checkout:  conda env create -f environment.yml && conda activate fixmax && pip install --no-deps -e .
name: fixmax
channels:
  - conda-forge
  - bioconda
  - nodefaults
dependencies:
  - python>=3.11
  - pip
  - graph-tool>=2.45
  - charset-normalizer>=3.4
  - click>=8.2
  - filelock>=3.13
  - jinja2>=3.1
  - matplotlib>=3.7
  - networkx>=3.2
  - numba>=0.61
  - numpy>=1.26
  - openpyxl>=3.1
  - pandas>=2.1
  - platformdirs>=4
  - pyyaml>=6
  - requests>=2.31
  - rustworkx>=0.15
  - scipy>=1.10
  - seaborn>=0.13
  - snakemake>=9.20,<10
  - threadpoolctl>=3.1
  - tqdm>=4.66
  - urllib3>=2
  - xopen>=2.1
  - hypothesis>=6.100
  - python-igraph>=0.11
  - pytest>=8
  - pytest-xdist>=3.5
  - zstandard>=0.22
