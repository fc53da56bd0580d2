{% macro rgba(hex) %}{{ hex[1:3]|int(base=16) }},{{ hex[3:5]|int(base=16) }},{{ hex[5:7]|int(base=16) }},255{% endmacro %}
{% macro text(name, value) %}<Option name="{{ name }}" type="QString" value="{{ value }}"/>{% endmacro %}
{% macro marker(name) %}
<symbol name="{{ name }}" type="marker" alpha="1">
  <layer class="SimpleMarker" enabled="1">
    <Option type="Map">
      {{ text("name", "circle" if kind == "marker" else "square") }}
      {{ text("color", rgba(stroke)) }}
      {{ text("outline_color", rgba("#ffffff")) }}
      {{ text("size", dot) }}
    </Option>
  </layer>
</symbol>
{% endmacro %}
{% macro symbol(name, colour) %}
<symbol name="{{ name }}" type="{{ kind }}" alpha="1" clip_to_extent="1">
  <layer class="{{ 'SimpleFill' if kind == 'fill' else 'SimpleLine' }}" enabled="1">
    <Option type="Map">
      {% if kind == "fill" %}
      {{ text("color", rgba(colour or "#ffffff")) }}
      {{ text("style", "solid" if colour else "no") }}
      {{ text("outline_color", rgba(stroke or "#ffffff")) }}
      {{ text("outline_style", "solid" if stroke else "no") }}
      {{ text("outline_width", width) }}
      {% else %}
      {{ text("line_color", rgba(colour or stroke)) }}
      {{ text("line_width", width) }}
      {% endif %}
    </Option>
  </layer>
  {% if dot %}<layer class="CentroidFill" enabled="1">{{ marker("@0@1") }}</layer>{% endif %}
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
<renderer-v2 type="singleSymbol"><symbols>{{ marker(0) if kind == "marker" else symbol(0, fill) }}</symbols></renderer-v2>
{% endif %}
{% if label %}
<labeling type="simple">
  <settings>
    <text-style fieldName="{{ label.text }}" isExpression="{{ (not label.text.isalpha())|int }}" allowHtml="0" fontSize="{{ label.size }}" fontSizeUnit="Point" fontItalic="{{ label.italic|int }}" fontWeight="{{ 75 if label.bold else 50 }}" textColor="{{ rgba(label.colour) }}" textOpacity="1">
      <text-buffer bufferDraw="1" bufferSize="0.6" bufferSizeUnits="MM" bufferColor="255,255,255,255" bufferOpacity="0.85"/>
    </text-style>
    <text-format/>
    <placement placement="{{ label.placement }}" placementFlags="1" dist="{{ 1.2 * (label.placement == 0) }}" distUnits="MM" centroidInside="1" repeatDistance="90" repeatDistanceUnits="MM" priority="{{ label.priority }}"/>
    <rendering drawLabels="1" labelPerPart="{{ (kind == 'line')|int }}" minFeatureSize="{{ 15 * (kind == 'line') }}" obstacle="{{ (dot > 0)|int }}"/>
    <dd_properties><Option type="Map"><Option name="properties" type="Map">
      {% for name, rule in label.rules.items() %}
      <Option name="{{ name }}" type="Map"><Option name="active" type="bool" value="true"/><Option name="type" type="int" value="3"/>{{ text("expression", rule) }}</Option>
      {% endfor %}
    </Option></Option></dd_properties>
  </settings>
</labeling>
{% endif %}
</qgis>
