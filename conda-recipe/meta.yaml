# Build it in the project's folder: conda build --override-channels -c conda-forge conda-recipe
{% set project = load_file_data("../pyproject.toml", from_recipe_dir=True)["project"] %}
{% set version = load_file_regex(
    load_file="../orangecontrib/tendency/version.py",
    regex_pattern='__version__ = "(.+)"',
    from_recipe_dir=True,
).group(1) %}

package:
  name: {{ project["name"] | lower }}
  version: {{ version }}

source:
  git_url: ..

build:
  number: 0
  noarch: python
  script: {{ PYTHON }} -m pip install . --no-deps --no-build-isolation
  entry_points:
    - orange-tendency = {{ project["scripts"]["orange-tendency"] }}

requirements:
  host:
    - python 3.11
    - markdown >=3.4
    - pip
    - setuptools >=77
  run:
    - python {{ project["requires-python"] }}
    # conda-forge uses PyPI's names. A limit for one platform concerns wheels only.
    {% for dependency in project["dependencies"] if ";" not in dependency %}
    - {{ dependency | lower | replace(">=", " >=") | replace("matplotlib", "matplotlib-base") }}
    {% endfor %}

test:
  imports:
    - orangecontrib.tendency.widgets
  source_files:
    - orangecontrib/tendency/workflows/data/customers.csv
  commands:
    - orange-tendency --version
    - orange-tendency orangecontrib/tendency/workflows/data/customers.csv --out results

about:
  summary: {{ project["description"] }}
  license: {{ project["license"] }}
  license_file: LICENSE
