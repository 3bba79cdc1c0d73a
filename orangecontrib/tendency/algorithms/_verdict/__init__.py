"""The verdict of Cluster Tendency. doc/verdict.md describes its stages; `analysis` runs them.

Words of this folder
--------------------
gap : an empty strip between two groups.
valley : a strip with fewer rows than the groups on both sides.
dip : a valley seen in a projection on one line.
island : a group that gaps alone set apart.
stray : a row that lies much sparser than its neighbours, and may bridge a gap.
margin : the evidence for one border, in standard deviations beyond chance.
decisive : of evidence, so strong that it needs no second test.
firm : of a cluster, found again in other samples of the rows.
figure : rows in two or three dimensions, such as rings or blobs; the cloud is then `shaped`.
bell : a group that thins out from its centre, as a normal one does.
"""

from .analysis import Analysis
from .assessment import analyse, assess, assess_space
from .result import Alternative, Assessment

__all__ = ["Alternative", "Analysis", "Assessment", "analyse", "assess", "assess_space"]
