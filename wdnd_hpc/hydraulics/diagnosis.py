"""Saying why no design holds."""

from wdnd_hpc.hydraulics.assessment import Assessment
from wdnd_hpc.model import Problem


def explain_failure(problem: Problem, assessment: Assessment) -> str:
    """Why there is no design, given the assessment of the one that came closest."""
    return f"In the design that came closest, {assessment.violations()[0]}."
