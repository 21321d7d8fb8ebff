"""What every tool does: read, solve, write."""

from __future__ import annotations

from collections.abc import Collection
from html import escape
from pathlib import Path
from typing import Any, ClassVar

from qgis.core import QgsProcessingAlgorithm, QgsProcessingContext, QgsProcessingException, QgsProcessingFeedback
from qgis.PyQt.QtGui import QIcon

from ..core.answers.limits import refuse_large_demand
from ..core.inputs.street_layer import refuse_large_network
from ..core.inputs.unused_settings import is_set, say_unused
from ..core.support.errors import CancelledError, MinimaxError
from ..core.support.feedback import Feedback
from ..core.support.text import tr
from ..core.tools.outcome import Outcome
from .feedback import ProcessingFeedback
from .layers import Reader, Writer
from .layers.rasters import advice_on_raster
from .manual import page_of

ICON = str(Path(__file__).parents[1] / "resources" / "icon.svg")


class Tool(QgsProcessingAlgorithm):
    """A subclass names itself, lists its parameters in `initAlgorithm`, and calls the core in `solve`."""

    GROUP: ClassVar[str] = "locate"
    TAGS: ClassVar[str] = ""
    # Written even if the caller names no destination for them.
    MAIN_OUTPUTS: ClassVar[tuple[str, ...]] = ()
    # Whether it builds a street network, whatever its settings, if it is given streets.
    ROUTES: ClassVar[bool] = False
    # Whether it searches for a plan by a goal.
    PLANS: ClassVar[bool] = False
    # The settings whose defaults are its own.
    DEFAULTS: ClassVar[dict[str, Any]] = {}

    def solve(self, reader: Reader, wanted: Collection[str], feedback: Feedback) -> Outcome:
        raise NotImplementedError

    def paragraphs(self) -> list[str]:
        """The help text."""
        raise NotImplementedError

    def checkParameterValues(self, parameters: dict[str, Any], context: QgsProcessingContext) -> tuple[bool, str]:
        is_valid, problem = super().checkParameterValues(parameters, context)
        if not is_valid:
            sources = [each.name() for each in self.parameterDefinitions() if each.type() == "source"]
            advice = (advice_on_raster(parameters.get(name), context) for name in sources)
            problem = next(filter(None, advice), problem)
        return is_valid, problem

    def prepareAlgorithm(
        self, parameters: dict[str, Any], context: QgsProcessingContext, feedback: QgsProcessingFeedback
    ) -> bool:
        """This runs in the main thread, and is the only place where live layers are touched."""
        self._reader = Reader(self, parameters, context)
        return True

    def processAlgorithm(
        self, parameters: dict[str, Any], context: QgsProcessingContext, feedback: QgsProcessingFeedback
    ) -> dict[str, Any]:
        log = ProcessingFeedback(feedback or QgsProcessingFeedback())
        try:
            writer = Writer(self, parameters, context, self._reader, log)
            self.refuse_what_is_too_large(self._reader)
            self._reader.load(log)
            self._warn_of_unwanted(writer.wanted, log)
            outcome = self.solve(self._reader, writer.wanted, log)
            return outcome.numbers | writer.write(outcome)
        except CancelledError:
            # An error and not an empty result, so that a model or script cannot go on as if there were an answer.
            raise QgsProcessingException(tr("Cancelled. Nothing was written.")) from None
        except MinimaxError as error:
            raise QgsProcessingException(str(error)) from None
        finally:
            del self._reader

    def refuse_what_is_too_large(self, reader: Reader) -> None:
        """By the layers' counts, before minutes are spent on reading them."""
        streets = reader.sources.get("STREETS")
        if streets and (self.ROUTES or reader.settings(**self.DEFAULTS).measure == "streets"):
            refuse_large_network(streets.name, streets.count)
        # Points with no people do not count, and those are known only once they are read.
        if self.PLANS and not reader.has("PEOPLE_FIELD") and not reader.has("CANDIDATES"):
            refuse_large_demand(reader.settings(**self.DEFAULTS), reader.sources["INPUT"].count)

    def _warn_of_unwanted(self, wanted: Collection[str], log: Feedback) -> None:
        """Of inputs that only shape outputs which were skipped."""
        settings = self._reader.settings(**self.DEFAULTS)
        # Only the report of one facility on the grid draws the zone.
        zone = ["ZONE", *["REPORT"] * (not self.ROUTES)]
        for name, is_given, outputs in (
            ("TITLE", settings.title, ["REPORT"]),
            ("TOLERANCE", is_set(settings, "tolerance"), zone),
            ("DISTRICT_FIELD", self._reader.has("DISTRICT_FIELD"), ["DISTRICTS", "REPORT"]),
        ):
            if is_given and not any(each in wanted for each in outputs):
                labels = [f"'{self.parameterDefinition(each).description()}'" for each in outputs]
                needs = tr("the output {labels}", labels=tr(" or ").join(labels))
                say_unused(log, self.parameterDefinition(name).description(), needs)

    def add(self, *definitions: Any) -> None:
        """Parameters and outputs alike."""
        for definition in definitions:
            (self.addParameter if hasattr(definition, "isDestination") else self.addOutput)(definition)

    def createInstance(self) -> Tool:
        return type(self)()

    def shortDescription(self) -> str:
        return self.paragraphs()[0]

    def shortHelpString(self) -> str:
        return "\n".join(escape(paragraph, quote=False) for paragraph in self.paragraphs())

    def helpUrl(self) -> str:
        return page_of(self.name()).as_uri()

    def group(self) -> str:
        return tr("Locate") if self.GROUP == "locate" else tr("Check and explain")

    def groupId(self) -> str:
        return self.GROUP

    def tags(self) -> list[str]:
        return f"{tr('minimax,rectilinear,manhattan,facility,location,site')},{tr(self.TAGS)}".split(",")

    def icon(self) -> QIcon:
        return QIcon(ICON)

    def svgIconPath(self) -> str:
        return ICON
