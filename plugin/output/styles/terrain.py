"""The terrain as a hillshade, to go under the results. Main thread only."""

from __future__ import annotations

from qgis.core import (
    Qgis,
    QgsHillshadeRenderer,
    QgsRasterDataProvider,
    QgsRasterLayer,
)


def hillshade_layer(terrain: str, title: str, band: int = 1) -> QgsRasterLayer:
    hillshade = QgsRasterLayer(terrain, title)
    hillshade.setRenderer(QgsHillshadeRenderer(hillshade.dataProvider(), band, 315, 45))
    if hillshade.crs().isGeographic():
        hillshade.renderer().setZFactor(1 / 111_320)  # degrees for each metre
    hillshade.setResamplingStage(Qgis.RasterResamplingStage.Provider)
    hillshade.dataProvider().setZoomedInResamplingMethod(
        QgsRasterDataProvider.ResamplingMethod.Bilinear
    )
    hillshade.renderer().setOpacity(0.65)
    return hillshade
