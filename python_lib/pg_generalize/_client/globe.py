"""Makes the `_geo` twin of a shapely function from its declaration."""

import functools
import inspect
import textwrap
from collections.abc import Callable
from typing import Any

from pg_generalize._arguments import option
from pg_generalize._client.broadcast import WRAPPER, text
from pg_generalize._client.geo_examples import EXAMPLES
from pg_generalize._operations._declarations import Function
from pg_generalize._operations.globe import GeoTwin

_IS_GREAT_CIRCLE: dict[str, int] = {"straight": False, "great_circle": True}
_DOC = """`{planar}` for longitude and latitude, with lengths in metres and areas in square metres.

    With `edges="straight"` an edge is straight in degrees, as in GeoJSON and for shapely's
    predicates. With "great_circle" it is read as in PostGIS's geography.

{example}
    """


def geo_twin(planar: Callable[..., Any], declared: Function) -> Callable[..., Any]:
    plan = declared.operation.partition(" ")[2]

    def twin(*arguments: Any, edges: str = "straight", **named: Any) -> Any:
        is_great_circle = bool(option("edges", text("edges", edges), _IS_GREAT_CIRCLE))
        token = WRAPPER.set(lambda own: functools.partial(GeoTwin(own, plan), is_great_circle))
        try:
            return planar(*arguments, **named)
        finally:
            WRAPPER.reset(token)

    signature = inspect.signature(planar)
    edges = inspect.signature(twin).parameters["edges"]
    vars(twin)["__signature__"] = signature.replace(
        parameters=[*signature.parameters.values(), edges]
    )
    twin.__name__ = twin.__qualname__ = declared.twin
    example = textwrap.indent(EXAMPLES[declared.twin], "    ")
    twin.__doc__ = _DOC.format(planar=planar.__name__, example=example)
    return twin
