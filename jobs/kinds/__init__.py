"""The kinds of forecast. Issuing, scoring and `verify` know them only through this list."""

from .aftershocks import Aftershocks
from .kind import ForecastKind
from .scheduled import Scheduled
from .updates import Updates

# In the order in which they are issued, since a kind may build on those before it.
KINDS: tuple[type[ForecastKind], ...] = (Scheduled, Updates, Aftershocks)
