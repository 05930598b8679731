"""The dashboard's tabs, rows and filters, as the tree of components that Superset stores."""

from __future__ import annotations

from typing import Any

from firstyear.dashboard.databases import Database

_COLUMNS = 12  # Of Superset's grid.


def _position(stated: dict[str, Any], database: Database) -> dict[str, Any]:
    tree: dict[str, Any] = {"DASHBOARD_VERSION_KEY": "v2"}

    def add(kind: str, name: str, parent: str | None, **meta: Any) -> str:
        key = f"{kind}-{name}" if name else f"{kind}_ID"
        parents = [*tree[parent]["parents"], parent] if parent else []
        tree[key] = {"id": key, "type": kind, "parents": parents, "children": [], "meta": meta}
        if parent:
            tree[parent]["children"].append(key)
        return key

    tabs = add("TABS", "all", add("GRID", "", add("ROOT", "", None)))
    for name, tab in stated["tabs"].items():
        page = add("TAB", name, tabs, text=tab["title"])
        for number, charts in enumerate(tab["rows"]):
            row = add("ROW", f"{name}-{number}", page, background="BACKGROUND_TRANSPARENT")
            for chart in charts:
                size = {"width": _COLUMNS // len(charts), "height": stated["charts"][chart]["height"]}
                # The import replaces chartId, which only has to be unique.
                add("CHART", chart, row, chartId=len(tree), uuid=database.uuid_of("chart", chart), **size)
        foot = add("ROW", f"{name}-note", page, background="BACKGROUND_TRANSPARENT")
        add("MARKDOWN", name, foot, code=tab["note"], width=_COLUMNS, height=18)
    return tree


def _filter(column: str, stated: dict[str, Any], database: Database) -> dict[str, Any]:
    return {
        "id": f"NATIVE_FILTER-{column}",
        "type": "NATIVE_FILTER",
        "filterType": "filter_select",
        "targets": [{"column": {"name": column}, "datasetUuid": database.uuid_of("dataset", "selections")}],
        "cascadeParentIds": [] if column == "source" else ["NATIVE_FILTER-source"],
        "defaultDataMask": {"extraFormData": {}, "filterState": {}, "ownState": {}},
        "scope": {"rootPath": ["ROOT_ID"], "excluded": []},
    } | stated


def dashboard(stated: dict[str, Any], database: Database) -> dict[str, Any]:
    return {
        "dashboard_title": f"{stated['title']} ({database.short_name})",
        "published": False,
        "uuid": database.uuid_of("dashboard"),
        "position": _position(stated, database),
        "metadata": {
            "cross_filters_enabled": False,
            "native_filter_configuration": [_filter(name, own, database) for name, own in stated["filters"].items()],
        },
    }
