"""`report.template`, read once for the chapter and for the list of problems."""

from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from centrilab.errors import InputError
from centrilab.files.ledger import Ledger
from centrilab.problems.log import Log

if TYPE_CHECKING:
    from docx.document import Document


@dataclass
class Template:
    """A faculty's empty document. There is none if the config names none, or it cannot be used."""

    document: "Document | None" = None
    log: Log = field(default_factory=Log)


def read_template(path: str, ledger: Ledger) -> Template:
    """One that cannot be used is an error, which costs the chapter only its styles."""
    template = Template()
    if path:
        from centrilab.report.chapter.styles import open_template  # python-docx is slow to import

        try:
            template.document = open_template(path, ledger.read(path.replace("\\", "/")), template.log)
        except InputError as error:
            remedy = "Until report.template in config.yaml is mended, the chapter has centrilab's own styles."
            template.log.error(error.code, f"{path} {error} {remedy}", file=path)
    return template
