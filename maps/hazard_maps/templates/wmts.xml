<?xml version="1.0" encoding="UTF-8"?>
<Capabilities xmlns="http://www.opengis.net/wmts/1.0" xmlns:ows="http://www.opengis.net/ows/1.1"
              xmlns:xlink="http://www.w3.org/1999/xlink" version="1.0.0">
  <ows:ServiceIdentification>
    <ows:Title>sni-hazard</ows:Title>
    <ows:ServiceType>OGC WMTS</ows:ServiceType>
    <ows:ServiceTypeVersion>1.0.0</ows:ServiceTypeVersion>
  </ows:ServiceIdentification>
  <Contents>
    {% for layer in layers %}
    <Layer>
      <ows:Title>{{ layer.title }}</ows:Title>
      <ows:Abstract>{{ layer.source }}</ows:Abstract>
      <ows:WGS84BoundingBox>
        <ows:LowerCorner>{{ bounds[:2] | join(" ") }}</ows:LowerCorner>
        <ows:UpperCorner>{{ bounds[2:] | join(" ") }}</ows:UpperCorner>
      </ows:WGS84BoundingBox>
      <ows:Identifier>{{ layer.identifier }}</ows:Identifier>
      <Style isDefault="true">
        <ows:Identifier>default</ows:Identifier>
        <LegendURL format="image/png" xlink:href="{{ layer.legend }}"/>
      </Style>
      <Format>image/png</Format>
      <TileMatrixSetLink><TileMatrixSet>WebMercatorQuad</TileMatrixSet></TileMatrixSetLink>
      <ResourceURL format="image/png" resourceType="tile"
                   template="{{ layer.tiles.format(z="{TileMatrix}", x="{TileCol}", y="{TileRow}") }}"/>
    </Layer>
    {% endfor %}
    <TileMatrixSet>
      <ows:Identifier>WebMercatorQuad</ows:Identifier>
      <ows:SupportedCRS>urn:ogc:def:crs:EPSG::3857</ows:SupportedCRS>
      <WellKnownScaleSet>urn:ogc:def:wkss:OGC:1.0:GoogleMapsCompatible</WellKnownScaleSet>
      {% for zoom in zooms %}
      <TileMatrix>
        <ows:Identifier>{{ zoom }}</ows:Identifier>
        {# The standard takes a pixel to be 0.28 mm wide. #}
        <ScaleDenominator>{{ 2 * half_world / (tile_size * 2 ** zoom * 0.00028) }}</ScaleDenominator>
        <TopLeftCorner>{{ -half_world }} {{ half_world }}</TopLeftCorner>
        <TileWidth>{{ tile_size }}</TileWidth>
        <TileHeight>{{ tile_size }}</TileHeight>
        <MatrixWidth>{{ 2 ** zoom }}</MatrixWidth>
        <MatrixHeight>{{ 2 ** zoom }}</MatrixHeight>
      </TileMatrix>
      {% endfor %}
    </TileMatrixSet>
  </Contents>
  <ServiceMetadataURL xlink:href="{{ address }}"/>
</Capabilities>
