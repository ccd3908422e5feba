# conda env create -f environment.yml && conda activate lppls-replication
# make then uses this environment. The pins are those of requirements.lock, which fixes the rest.
name: lppls-replication
channels:
  - conda-forge
dependencies:
  - python=3.11
  - make
  - pip
  - pip:
      - --constraint requirements.lock
      - babel==2.19.0
      - build==1.6.1
      - charset-normalizer==3.5.3
      - distributed==2026.11.0
      - filelock==4.7.0
      - hypothesis==6.177.1
      - ipykernel==7.4.0
      - joblib==1.6.0
      - jupyterlab==4.7.0
      - matplotlib==3.11.2
      - mypy==2.5.0
      - nbconvert==7.18.0
      - nbval==0.11.0
      - numba==0.68.1
      - numpy==2.4.6 ; python_full_version < '3.12'
      - numpy==2.5.5 ; python_full_version >= '3.12'
      - openpyxl==3.1.5
      - pandas==3.1.2
      - papermill==2.7.0
      - platformdirs==4.16.0
      - playwright==1.66.1
      - polars==2.2.0
      - pooch==1.9.0
      - pyarrow==27.0.0
      - pytest==9.2.0
      - pytest-xdist==3.9.0
      - python-calamine==0.11.0
      - pyyaml==6.0.5
      - ruff==0.17.8
      - ruptures==1.1.10
      - scipy==1.17.1 ; python_full_version < '3.12'
      - scipy==1.18.1 ; python_full_version >= '3.12'
      - setuptools==84.2.1
      - tqdm==4.70.2
      - typst==0.15.2
      - yfinance==1.9.0
      - --editable .
