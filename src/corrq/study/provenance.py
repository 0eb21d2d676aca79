"""The record of what made some results."""

import json
from dataclasses import dataclass, field

from corrq.study.config.model import Config


@dataclass(frozen=True)
class Provenance:
    format_version: int
    seed: int
    code_version: str
    code_hash: str
    packages: dict[str, str]
    data_sha256: dict[str, str]  # by case, or as CASE.ARRIVALS
    config: Config
    plugin_sha256: dict[str, str] = field(default_factory=dict)  # by the file's name
    git: dict[str, str | bool] | None = None  # the `commit` of a checkout, and if it `is_changed`

    def as_json(self) -> str:
        return json.dumps(vars(self) | {"config": self.config.as_settings()}, indent=2) + "\n"
