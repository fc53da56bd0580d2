"""Run by QGIS's Python: prints what a script or a model can rely on in our algorithms."""

from qgis_plugin.algorithms.provider import Provider

if __name__ == "__main__":
    provider = Provider()
    provider.refreshAlgorithms()
    for algorithm in provider.algorithms():
        for each in algorithm.parameterDefinitions():
            needed = "" if each.flags() & each.FlagOptional else " (required)"
            print(f"{algorithm.id()} takes {each.name()}: {each.type()}{needed}")
        for each in algorithm.outputDefinitions():
            print(f"{algorithm.id()} gives {each.name()}: {each.type()}")
        for option in algorithm.accepted:
            for i, choice in enumerate(option.choices):
                print(f"{algorithm.id()} {option.name} choice {i} is '{choice}'")
        texts = getattr(algorithm, "text_fields", ())
        for field in (*texts, *getattr(algorithm, "number_fields", ())):
            print(f"{algorithm.id()} adds the field {field}")
