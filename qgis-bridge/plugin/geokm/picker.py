"""A field picker for the dialogs that follows whichever layer the sites come from, and also takes a number.

QGIS's own is tied to one layer.
"""

from __future__ import annotations

from qgis.core import (QgsProcessingContext, QgsProcessingFeatureSourceDefinition, QgsProcessingParameterDefinition,
                       QgsProcessingParameters, QgsProject)
from qgis.gui import QgsAbstractProcessingParameterWidgetWrapper, QgsGui, QgsProcessingGui
from qgis.PyQt.QtCore import QEvent
from qgis.PyQt.QtWidgets import QComboBox, QLabel, QWidget


class Picker:
    """Processing calls this class for a parameter's widget, and takes whatever it makes."""

    def __new__(cls, parameter: QgsProcessingParameterDefinition, dialog: QWidget, row: int, column: int,
                layers: list[str], hint: str, only_if_set: bool) -> QgsAbstractProcessingParameterWidgetWrapper:
        if hasattr(dialog, "childId"):  # a model has no layers yet, and its own widget takes any text
            wrapper = QgsGui.processingGuiRegistry().createModelerParameterWidget(
                dialog.model, dialog.childId, parameter, dialog.context)
        elif type(dialog).__name__ == "BatchAlgorithmDialog":
            wrapper = _Box(parameter, QgsProcessingGui.WidgetType.Batch, layers, hint, False)
        else:
            wrapper = _Box(parameter, QgsProcessingGui.WidgetType.Standard, layers, hint, only_if_set)
        wrapper.setDialog(dialog)
        return wrapper


class _Box(QgsAbstractProcessingParameterWidgetWrapper):
    def __init__(self, parameter: QgsProcessingParameterDefinition, dialog: int, layers: list[str], hint: str,
                 only_if_set: bool) -> None:
        super().__init__(parameter, dialog)
        self._layer_names = layers
        self._layers: list[QgsAbstractProcessingParameterWidgetWrapper] = []
        self._hint = hint
        self._hidden = only_if_set

    # QGIS wraps these two anew for Python, so they are reached only through wrappedWidget() and wrappedLabel().
    def createWidget(self) -> QWidget:
        box = QComboBox()
        box.setEditable(True)
        box.setInsertPolicy(QComboBox.InsertPolicy.NoInsert)
        box.setCompleter(None)  # it would turn the number 20 into the field 2030
        box.setToolTip(self.parameterDefinition().toolTip())
        box.lineEdit().setPlaceholderText(self._hint)
        box.currentTextChanged.connect(self._changed)
        self._keep_hidden(box)
        return box

    def createLabel(self) -> QLabel | None:
        label = super().createLabel()
        self._keep_hidden(label)
        return label

    def eventFilter(self, widget: QWidget, event: QEvent) -> bool:
        if event.type() == QEvent.Type.ShowToParent and self._hidden:
            widget.hide()
        return False

    def postInitialize(self, wrappers: list[QgsAbstractProcessingParameterWidgetWrapper]) -> None:
        by_name = {wrapper.parameterDefinition().name(): wrapper for wrapper in wrappers
                   if not wrapper.parameterDefinition().isDestination()}
        self._layers = [by_name[name] for name in self._layer_names if name in by_name]
        for wrapper in self._layers:
            wrapper.widgetValueHasChanged.connect(self._list_fields)
        self._list_fields()

    def setWidgetValue(self, value: object, context: QgsProcessingContext) -> None:
        text = QgsProcessingParameters.parameterAsString(self.parameterDefinition(), value, context)
        self.wrappedWidget().setEditText(text)
        if text and self._hidden:
            self._hidden = False
            self.wrappedLabel().show()
            self.wrappedWidget().show()

    def widgetValue(self) -> str | None:
        return self.wrappedWidget().currentText() or None

    def _keep_hidden(self, widget: QWidget) -> None:
        if self._hidden:
            widget.hide()
            widget.installEventFilter(self)  # opening Advanced shows all that is in it

    def _changed(self) -> None:
        self.widgetValueHasChanged.emit(self)

    def _list_fields(self) -> None:
        box = self.wrappedWidget()
        text = box.currentText()
        box.clear()
        box.addItems(["", *self._fields()])
        box.setEditText(text)

    def _fields(self) -> list[str]:
        """Returns the fields of the first of the layers that is set."""
        context = QgsProcessingContext()
        context.setProject(QgsProject.instance())
        for wrapper in self._layers:
            value = wrapper.parameterValue()
            if isinstance(value, QgsProcessingFeatureSourceDefinition):
                value = value.source
            if value:
                layer = QgsProcessingParameters.parameterAsVectorLayer(wrapper.parameterDefinition(), value, context)
                return [] if layer is None else layer.fields().names()
        return []
