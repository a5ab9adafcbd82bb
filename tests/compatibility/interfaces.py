"""What outside programs may rely on, as flat names such as `POST /waves/ > takes > line`.

Each name maps to whether a caller must supply it.
"""

import inspect
import json
import re
from dataclasses import fields, is_dataclass
from io import StringIO
from pkgutil import resolve_name

from django.core.management import call_command, get_commands, load_command_class
from drf_spectacular.generators import SchemaGenerator
from drf_spectacular.renderers import OpenApiJsonRenderer

import optimisation
from benchmarks.logs import as_csv
from lines.views.urls import urlpatterns
from optimisation import allocation, scheduling, simulation
from pickweb.celery import app
from pickweb.state import ASSET_DIR
from tests.factories import picked_wave

STEP = " > "
# Small as it is, it gives each list in the commands' JSON an entry: the two sizes of one
# T-shirt are neighbours, and the allocation leaves a SKU over.
ORDERS = """order,sku,quantity,style,colour
1,A,1,Tee,Red
1,B,2,Tee,Red
2,C,1,Cap,Blue
3,A,1,Tee,Red
3,D,1,Sock,Grey
4,E,1,Vest,Pink
"""
LAYOUT = "position,sku\n1,A\n2,B\n3,C\n4,D\n5,E\n"


def broken(old, new):
    """What a caller written against `old` would miss, or would now be refused without."""
    gone = [f"gone: {name}" for name in old if name not in new]
    demanded = [
        f"now required: {name}"
        for name, required in new.items()
        if required and not old.get(name) and name.rpartition(STEP)[0] in old
    ]
    return gone + demanded


def openapi():
    return json.loads(OpenApiJsonRenderer().render(SchemaGenerator().get_schema(public=True)))


def of_openapi(document):
    components, names = document["components"]["schemas"], {}
    for path, operations in document["paths"].items():
        for method, operation in operations.items():
            route = f"{method.upper()} {path}"
            names[route] = False
            for parameter in operation.get("parameters", ()):
                names[route + STEP + parameter["name"]] = parameter.get("required", False)
            bodies = {"takes": operation.get("requestBody", {}), **operation["responses"]}
            for role, body in bodies.items():
                if body:
                    names[route + STEP + role] = body.get("required", False)
                for media, content in body.get("content", {}).items():
                    name = STEP.join([route, role, media])
                    names[name] = False
                    names.update(_of_schema(name, content["schema"], components, role == "takes"))
    return names


def of_the_rest(folder):
    """Pages, commands, their JSON and the Python API. `folder` is for scratch files."""
    pages = [(f"page /{route.pattern}", False) for route in urlpatterns]
    return dict([*pages, *_commands(), *_json_of_commands(folder), *_python(optimisation)])


def of_the_manual():
    """What the docs offer outside `optimisation.__all__`: three packages, limits and the task."""
    manual = (ASSET_DIR / "docs/limits.md").read_text()
    limits = re.findall(r"^\| .+ \| `((?:lines|optimisation|pickweb)\.[\w.]+)` \|$", manual, re.M)
    app.loader.import_default_modules()
    return dict(
        [
            *_python(simulation),
            *_python(allocation),
            *_python(scheduling),
            *((name, False) for name in limits if resolve_name(name)),
            *((f"task {name}", False) for name in app.tasks if not name.startswith("celery.")),
        ]
    )


def _of_schema(name, schema, components, sent):
    if "$ref" in schema:
        schema = components[schema["$ref"].rpartition("/")[2]]
    for part in (*schema.get("allOf", ()), *schema.get("oneOf", ())):
        yield from _of_schema(name, part, components, sent)
    if "type" in schema:
        yield f"{name}{STEP}is {schema['type']}", False
    for value in schema.get("enum", ()):
        yield f"{name}{STEP}may be {value}", False
    inner = {"[]": schema.get("items"), "*": schema.get("additionalProperties")}
    for key, part in {**inner, **schema.get("properties", {})}.items():
        if isinstance(part, dict):
            yield name + STEP + key, sent and key in schema.get("required", ())
            yield from _of_schema(name + STEP + key, part, components, sent)


def _commands():
    for command in sorted(name for name, owner in get_commands().items() if owner == "lines"):
        yield f"command {command}", False
        for action in load_command_class("lines", command).create_parser("", command)._actions:
            for flag in action.option_strings or [action.dest]:
                name = f"command {command}{STEP}{flag}"
                yield name, action.required
                yield from ((f"{name}{STEP}may be {one}", False) for one in action.choices or ())


def _json_of_commands(folder):
    orders, layout = folder / "orders.csv", folder / "layout.csv"
    orders.write_text(ORDERS)
    layout.write_text(LAYOUT)
    (log := folder / "log.csv").write_bytes(as_csv(picked_wave().rows))
    flags = {
        "plan": [f"--layout={layout}"],
        "simulate": ["--replications=2", "--pickers=2"],
        "allocate": ["--lines=2,2", "--balance=0"],
        "schedule": ["--lines=3,3", "--start=2027-01-04T06:00"],
        "backtest": ["--hourly-cost=20"],
    }
    for command, own in flags.items():
        output = StringIO()
        arguments = [
            str(log if command == "backtest" else orders),
            *own,
            "--iterations=5",
            "--json",
        ]
        call_command(command, *arguments, stdout=output, stderr=StringIO())
        yield from _of_value(f"{command} --json", json.loads(output.getvalue()))


def _of_value(name, value):
    yield name, False
    if isinstance(value, dict):
        for key, inner in value.items():
            yield from _of_value(name + STEP + key, inner)
    elif isinstance(value, list):
        for inner in value:
            yield from _of_value(f"{name}{STEP}[]", inner)


def _python(package):
    for exported in package.__all__:
        name, thing = f"{package.__name__}.{exported}", getattr(package, exported)
        yield from _of_callable(name, thing)
        if is_dataclass(thing):
            yield from ((f"{name}.{field.name}", False) for field in fields(thing))
        for member in vars(thing) if inspect.isclass(thing) else ():
            if not member.startswith("_"):
                yield from _of_callable(f"{name}.{member}", getattr(thing, member))


def _of_callable(name, thing):
    yield name, False
    parameters = inspect.signature(thing).parameters.values() if callable(thing) else ()
    for place, parameter in enumerate(parameters):
        yield name + STEP + parameter.name, parameter.default is parameter.empty
        if parameter.kind != parameter.KEYWORD_ONLY:
            yield f"{name}{STEP}{parameter.name}{STEP}in place {place}", False
