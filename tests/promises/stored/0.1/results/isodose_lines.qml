<!DOCTYPE qgis>
<qgis version="3.22.0" styleCategories="Symbology|Labeling" labelsEnabled="1">
<renderer-v2 type="singleSymbol"><symbols><symbol name="0" type="line" alpha="1" clip_to_extent="1">
  <layer class="SimpleLine" enabled="1">
    <Option type="Map">
      <Option name="line_color" type="QString" value="107,45,0,255"/>
      <Option name="line_width" type="QString" value="0.2"/>
    </Option>
  </layer>
</symbol>
</symbols></renderer-v2>
<labeling type="simple">
  <settings>
    <text-style fieldName="format_number(&#34;level&#34;, 1)" isExpression="1" allowHtml="0" fontSize="7" fontSizeUnit="Point" fontItalic="1" fontWeight="50" textColor="107,45,0,255" textOpacity="1">
      <text-buffer bufferDraw="1" bufferSize="0.6" bufferSizeUnits="MM" bufferColor="255,255,255,255" bufferOpacity="0.85"/>
    </text-style>
    <text-format/>
    <placement placement="2" placementFlags="1" centroidInside="1" repeatDistance="90" repeatDistanceUnits="MM" priority="5"/>
    <rendering drawLabels="1" labelPerPart="1" minFeatureSize="15" obstacle="0" scaleVisibility="0" scaleMin="0" scaleMax="0"/>
  </settings>
</labeling>
</qgis>