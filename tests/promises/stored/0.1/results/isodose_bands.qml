<!DOCTYPE qgis>
<qgis version="3.22.0" styleCategories="Symbology|Labeling" labelsEnabled="0">
<renderer-v2 type="graduatedSymbol" attr="(&#34;lower&#34; + &#34;upper&#34;) / 2" graduatedMethod="GraduatedColor">
  <ranges>
    <range symbol="0" lower="786.4852600097656" upper="794.938232421875" label="786.5 – 794.9 W/m²" render="true"/>
    <range symbol="1" lower="778.0322875976562" upper="786.4852600097656" label="778.0 – 786.5 W/m²" render="true"/>
  </ranges>
  <symbols><symbol name="0" type="fill" alpha="1" clip_to_extent="1">
  <layer class="SimpleFill" enabled="1">
    <Option type="Map">
      <Option name="color" type="QString" value="184,66,3,255"/>
      <Option name="style" type="QString" value="solid"/>
      <Option name="outline_color" type="QString" value="255,255,255,255"/>
      <Option name="outline_style" type="QString" value="no"/>
      <Option name="outline_width" type="QString" value="0"/>
    </Option>
  </layer>
</symbol>
<symbol name="1" type="fill" alpha="1" clip_to_extent="1">
  <layer class="SimpleFill" enabled="1">
    <Option type="Map">
      <Option name="color" type="QString" value="255,251,210,255"/>
      <Option name="style" type="QString" value="solid"/>
      <Option name="outline_color" type="QString" value="255,255,255,255"/>
      <Option name="outline_style" type="QString" value="no"/>
      <Option name="outline_width" type="QString" value="0"/>
    </Option>
  </layer>
</symbol>
</symbols>
</renderer-v2>
</qgis>