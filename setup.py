"""What pyproject.toml cannot say: the version is the crate's, and one wheel serves Python 3.10 and later."""

import re
from pathlib import Path

from setuptools import setup

manifest = Path(__file__).with_name("Cargo.toml").read_text("utf-8")
version = re.findall(r'^version = "(.+)"$', manifest, re.MULTILINE)[0]

setup(version=version, options={"bdist_wheel": {"py_limited_api": "cp310"}})
