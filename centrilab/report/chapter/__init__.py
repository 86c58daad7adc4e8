"""writeup/campaign.docx: a thesis chapter with its methods, results, references and appendix."""

__all__: list[str] = []
