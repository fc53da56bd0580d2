<!DOCTYPE qgis>
<qgis version="3.22.0" styleCategories="Symbology|Labeling" labelsEnabled="1">
<renderer-v2 type="singleSymbol"><symbols><symbol name="0" type="marker" alpha="1">
  <layer class="SimpleMarker" enabled="1">
    <Option type="Map">
      <Option name="name" type="QString" value="circle"/>
      <Option name="color" type="QString" value="0,0,0,255"/>
      <Option name="outline_color" type="QString" value="255,255,255,255"/>
      <Option name="size" type="QString" value="1.6"/>
    </Option>
  </layer>
</symbol>
</symbols></renderer-v2>
<labeling type="simple">
  <settings>
    <text-style fieldName="town" isExpression="0" allowHtml="0" fontSize="7" fontSizeUnit="Point" fontItalic="0" fontWeight="75" textColor="0,0,0,255" textOpacity="1">
      <text-buffer bufferDraw="1" bufferSize="0.6" bufferSizeUnits="MM" bufferColor="255,255,255,255" bufferOpacity="0.85"/>
    </text-style>
    <text-format/>
    <placement placement="0" placementFlags="1" dist="1.2" distUnits="MM" centroidInside="1" repeatDistance="90" repeatDistanceUnits="MM" priority="7"/>
    <rendering drawLabels="1" labelPerPart="0" minFeatureSize="0" obstacle="1"/>
    <dd_properties><Option type="Map"><Option name="properties" type="Map">
    </Option></Option></dd_properties>
  </settings>
</labeling>
</qgis>