# conda env create -f environment.yml && conda activate lppls-replication
# make then uses this environment. Its versions are conda-forge's, and not requirements.lock's.
name: lppls-replication
channels:
  - conda-forge
  - nodefaults
dependencies:
  - python=3.13
  - make
  - pip
  - setuptools=84.0.0
  # The two packages
  - babel=2.18.0
  - charset-normalizer=3.5.2
  - filelock=4.2.0
  - joblib=1.6.0
  - matplotlib-base=3.11.2
  - numba=0.68.0
  - numpy=2.5.4
  - pandas=3.0.6
  - platformdirs=4.13.0
  - pooch=1.9.0
  - python-calamine=0.6.1
  - scipy=1.18.1
  - tqdm=4.70.1
  # The notebooks, the studies and the article
  - distributed=2026.8.0
  - ipykernel=7.4.0
  - jupyterlab=4.6.4
  - nbconvert-core=7.17.2
  - papermill=2.7.0
  - ruptures=1.1.10
  - typst-py=0.15.1
  # The tests
  - hypothesis=6.170.1
  - nbval=0.11.0
  - openpyxl=3.1.5
  - playwright-python=1.58.0
  - polars=1.44.2
  - pyarrow=25.0.0
  - pytest=9.1.1
  - pytest-xdist=3.8.0
  - python-build=1.6.1
  - pyyaml=6.0.3
  # conda-forge has only older versions of these. A linter's findings depend on its version.
  - pip:
      - mypy==2.5.0
      - ruff==0.17.8
      - yfinance==1.9.0
      - --editable .
