"""How earlier releases worded the claims that have since been restated.

No run checks these. `replay` needs them, as stored evidence is about the words of its day.
"""

from . import notes, paper

WORDINGS = (*paper.WORDINGS, *notes.WORDINGS)
