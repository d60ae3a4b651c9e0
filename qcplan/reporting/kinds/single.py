"""The single plan in words, which are those that all counting plans start from."""

from qcplan.planning.kinds.single import SinglePlan
from qcplan.reporting.kinds.counted import CountedWords

SingleWords = CountedWords[SinglePlan]
