{% macro rgba(hex) %}{{ hex[1:3]|int(base=16) }},{{ hex[3:5]|int(base=16) }},{{ hex[5:7]|int(base=16) }},255{% endmacro %}
{% macro symbol(name, colour) %}
<symbol name="{{ name }}" type="{{ kind }}" alpha="1" clip_to_extent="1">
  <layer class="{{ 'SimpleFill' if kind == 'fill' else 'SimpleLine' }}" enabled="1">
    <Option type="Map">
      {% if kind == "fill" %}
      <Option name="color" type="QString" value="{{ rgba(colour or '#ffffff') }}"/>
      <Option name="style" type="QString" value="{{ 'solid' if colour else 'no' }}"/>
      <Option name="outline_color" type="QString" value="{{ rgba(stroke or '#ffffff') }}"/>
      <Option name="outline_style" type="QString" value="{{ 'solid' if stroke else 'no' }}"/>
      <Option name="outline_width" type="QString" value="{{ width }}"/>
      {% else %}
      <Option name="line_color" type="QString" value="{{ rgba(stroke) }}"/>
      <Option name="line_width" type="QString" value="{{ width }}"/>
      {% endif %}
    </Option>
  </layer>
</symbol>
{% endmacro %}
<!DOCTYPE qgis>
<qgis version="3.22.0" styleCategories="Symbology|Labeling" labelsEnabled="{{ 1 if label else 0 }}">
{% if shades %}
<renderer-v2 type="graduatedSymbol" attr="{{ attribute }}" graduatedMethod="GraduatedColor">
  <ranges>
    {% for shade in shades %}
    <range symbol="{{ loop.index0 }}" lower="{{ shade.lower }}" upper="{{ shade.upper }}" label="{{ shade.label }}" render="true"/>
    {% endfor %}
  </ranges>
  <symbols>{% for shade in shades %}{{ symbol(loop.index0, shade.colour) }}{% endfor %}</symbols>
</renderer-v2>
{% else %}
<renderer-v2 type="singleSymbol"><symbols>{{ symbol(0, fill) }}</symbols></renderer-v2>
{% endif %}
{% if label %}
<labeling type="simple">
  <settings>
    <text-style fieldName="{{ label.field }}" isExpression="{{ label.expression }}" allowHtml="0" fontSize="{{ label.size }}" fontSizeUnit="Point" fontItalic="{{ label.italic }}" fontWeight="50" textColor="{{ rgba(label.colour) }}" textOpacity="1">
      <text-buffer bufferDraw="1" bufferSize="0.6" bufferSizeUnits="MM" bufferColor="255,255,255,255" bufferOpacity="0.85"/>
    </text-style>
    <text-format/>
    <placement placement="{{ label.placement }}" placementFlags="1" centroidInside="1" repeatDistance="90" repeatDistanceUnits="MM" priority="5"/>
    <rendering drawLabels="1" labelPerPart="{{ label.expression }}" minFeatureSize="{{ 15 * label.expression }}" obstacle="0" scaleVisibility="{{ 1 if label.farthest else 0 }}" scaleMin="0" scaleMax="{{ label.farthest }}"/>
  </settings>
</labeling>
{% endif %}
</qgis>
