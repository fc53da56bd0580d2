<!DOCTYPE qgis>
<qgis version="3.22.0" styleCategories="Symbology|Labeling" labelsEnabled="1">
<renderer-v2 type="singleSymbol"><symbols><symbol name="0" type="fill" alpha="1" clip_to_extent="1">
  <layer class="SimpleFill" enabled="1">
    <Option type="Map">
      <Option name="color" type="QString" value="255,255,255,255"/>
      <Option name="style" type="QString" value="no"/>
      <Option name="outline_color" type="QString" value="107,98,87,255"/>
      <Option name="outline_style" type="QString" value="solid"/>
      <Option name="outline_width" type="QString" value="0.12"/>
    </Option>
  </layer>
</symbol>
</symbols></renderer-v2>
<labeling type="simple">
  <settings>
    <text-style fieldName="district" isExpression="0" allowHtml="0" fontSize="8" fontSizeUnit="Point" fontItalic="0" fontWeight="50" textColor="34,34,34,255" textOpacity="1">
      <text-buffer bufferDraw="1" bufferSize="0.6" bufferSizeUnits="MM" bufferColor="255,255,255,255" bufferOpacity="0.85"/>
    </text-style>
    <text-format/>
    <placement placement="4" placementFlags="1" dist="0.0" distUnits="MM" centroidInside="1" repeatDistance="90" repeatDistanceUnits="MM" priority="5"/>
    <rendering drawLabels="1" labelPerPart="0" minFeatureSize="0" obstacle="0"/>
    <dd_properties><Option type="Map"><Option name="properties" type="Map">
      <Option name="Show" type="Map"><Option name="active" type="bool" value="true"/><Option name="type" type="int" value="3"/><Option name="expression" type="QString" value="@layout_name IS NOT NULL OR @map_scale &lt; 3500000"/></Option>
      <Option name="Size" type="Map"><Option name="active" type="bool" value="true"/><Option name="type" type="int" value="3"/><Option name="expression" type="QString" value="scale_linear(@map_scale, 1000000, 3500000, 9, 5)"/></Option>
    </Option></Option></dd_properties>
  </settings>
</labeling>
</qgis>