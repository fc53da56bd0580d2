<!DOCTYPE qgis>
<qgis version="3.22.0" styleCategories="Symbology|Labeling" labelsEnabled="0">
<renderer-v2 type="singleSymbol"><symbols><symbol name="0" type="fill" alpha="1" clip_to_extent="1">
  <layer class="SimpleFill" enabled="1">
    <Option type="Map">
      <Option name="color" type="QString" value="255,255,255,255"/>
      <Option name="style" type="QString" value="no"/>
      <Option name="outline_color" type="QString" value="11,61,145,255"/>
      <Option name="outline_style" type="QString" value="solid"/>
      <Option name="outline_width" type="QString" value="0.6"/>
    </Option>
  </layer>
</symbol>
</symbols></renderer-v2>
</qgis>