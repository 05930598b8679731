"""The models as Spark SQL: a list of small passes over each model's syntax tree, then sqlglot's own translation."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from typing import ClassVar

from sqlglot import exp
from sqlglot.dialects import Spark
from sqlglot.optimizer.annotate_types import annotate_types
from sqlglot.optimizer.qualify import qualify
from sqlglot.optimizer.scope import traverse_scope
from sqlglot.schema import MappingSchema

from firstyear.warehouse.build.models import Catalog, Model, ModelError

Columns = Mapping[str, Mapping[str, str]]  # By relation, then by column: DuckDB's type.


class SparkWithNestedCtes(Spark):
    """sqlglot would move every CTE to the top, where those of a macro that is called twice clash."""

    class Generator(Spark.Generator):
        EXPRESSIONS_WITHOUT_NESTED_CTES: ClassVar[set[type[exp.Expr]]] = set()


def spark_name(name: str) -> str:
    """Temporary views have no schemas."""
    return name.replace(".", "__")


def inline_macros(query: exp.Expr, catalog: Catalog) -> exp.Expr:
    def body(macro: Model, arguments: list[exp.Expr]) -> exp.Expr:
        given = dict(
            zip(macro.parameters or (), (inline_macros(argument, catalog) for argument in arguments), strict=True)
        )

        def bind(node: exp.Expr) -> exp.Expr:
            if isinstance(node, exp.Column) and not node.table and node.name in given:
                value = given[node.name].copy()
                return (
                    value
                    if isinstance(value, exp.Column | exp.Literal | exp.Null | exp.Subquery)
                    else exp.paren(value, copy=False)
                )
            return node

        return inline_macros(macro.query.transform(bind), catalog)

    def expand(node: exp.Expr) -> exp.Expr:
        if isinstance(node, exp.Table) and isinstance(call := node.this, exp.Anonymous):
            if macro := catalog.models.get(f"{node.db}.{call.name}"):
                alias = exp.TableAlias(this=exp.to_identifier(node.alias or call.name))
                return exp.Subquery(this=body(macro, call.expressions), alias=alias)
        elif isinstance(node, exp.Anonymous) and (macro := catalog.models.get(node.name.lower())):
            return exp.paren(body(macro, node.expressions), copy=False)
        return node

    return query.transform(expand)


def inline_named_windows(query: exp.Expr) -> exp.Expr:
    """QUALIFY becomes a subquery, which could not see them."""
    for select in query.find_all(exp.Select):
        named = {window.name: window for window in select.args.pop("windows", None) or []}
        for use in select.find_all(exp.Window):
            if use.parent_select is select and (definition := named.get(use.alias)):
                use.set("alias", None)
                for part in ("partition_by", "order", "spec"):
                    if not use.args.get(part):
                        use.set(part, definition.copy().args.get(part))
    return query


def lift_qualify(query: exp.Expr) -> exp.Expr:
    """The condition becomes a column of an inner query."""
    for select in reversed(list(query.find_all(exp.Select))):
        if condition := select.args.pop("qualify", None):
            names = select.named_selects
            shown = {column.alias_or_name: column.unalias() for column in select.expressions}
            for column in list(condition.find_all(exp.Column)):
                if not column.table:
                    column.replace(shown[column.name].copy())
            inner = exp.Select(
                **{key: select.args.pop(key) for key in list(select.args) if key not in ("with_", "distinct")}
            )
            inner.append("expressions", exp.alias_(condition.this, "_keep"))
            select.set("expressions", [exp.column(name, quoted=True) for name in names])
            select.from_(inner.subquery("_qualified", copy=False), copy=False).where("_keep", copy=False)
    return query


def use_doubles(query: exp.Expr) -> exp.Expr:
    """Spark would compute with 0.5 as a decimal, and round where DuckDB does not."""
    for number in list(query.find_all(exp.Literal)):
        if number.is_number and not number.is_int:
            number.replace(exp.cast(number.copy(), "double"))
    return query


def keep_nulls_in_printf(query: exp.Expr) -> exp.Expr:
    """Spark would print the word null."""
    for call in reversed(list(query.find_all(exp.Format))):
        known = exp.and_(*(exp.paren(value).is_(exp.null()).not_() for value in call.expressions))
        call.replace(exp.case().when(known, call.copy()))
    return query


def drop_hints(query: exp.Expr) -> exp.Expr:
    """Spark has no word for whether a CTE is materialized."""
    for cte in query.find_all(exp.CTE):
        cte.set("materialized", None)
    return query


def use_spark_names(query: exp.Expr) -> exp.Expr:
    for table in query.find_all(exp.Table):
        if table.db:
            table.set("this", exp.to_identifier(spark_name(f"{table.db}.{table.name}")))
            table.set("db", None)
    for call in query.find_all(exp.Anonymous):
        call.set("this", {"error": "raise_error"}.get(call.name.lower(), call.name))
    for generator in list(query.find_all(exp.Explode)):  # sqlglot would otherwise rewrite the whole query around it.
        generator.replace(exp.Anonymous(this="explode", expressions=[generator.this]))
    return query


def lift_shared_ctes(query: exp.Expr, prefix: str) -> dict[str, exp.Expr]:
    """Take out the CTEs that are read more than once. Spark plans each reading afresh, so a chain of them explodes."""
    if not (clause := query.args.get("with_")) or clause.args.get("recursive"):
        return {}
    readers, lifted = _readers_of_ctes(query), {}
    for cte in list(clause.expressions):
        step, tables = cte.this, readers.get(id(cte.this), [])
        if cte.alias_column_names or len(tables) < 2:
            continue
        if earlier := clause.expressions[: cte.index]:
            step = exp.select("*").from_(exp.Subquery(this=step, alias="step"), copy=False)
            step.set("with_", exp.With(expressions=[each.copy() for each in earlier]))
        lifted[name := f"{prefix}__{cte.alias}"] = step
        for table in tables:
            table.set("alias", exp.TableAlias(this=exp.to_identifier(table.alias_or_name, quoted=True)))
            table.set("this", exp.to_identifier(name))
        cte.pop()
    if not clause.expressions:
        clause.pop()
    return lifted


def _readers_of_ctes(query: exp.Expr) -> dict[int, list[exp.Table]]:
    """The tables that read each CTE, by the identity of its query."""
    readers: dict[int, list[exp.Table]] = {}
    for scope in traverse_scope(query):
        for table in scope.tables:
            if not table.db and (source := scope.cte_sources.get(table.name)):
                readers.setdefault(id(source.expression), []).append(table)
    return readers


def differences(query: exp.Expr) -> Iterator[str]:
    """The constructs of a typed query that Spark would run, but to another result."""
    fractional = {exp.DataType.Type.DOUBLE, exp.DataType.Type.FLOAT, exp.DataType.Type.DECIMAL}
    for node in query.walk():
        if isinstance(node, exp.ArrayAgg | exp.List) and node.find(exp.Order):
            yield "list(x order by ...) loses its order: sort in the UDF"
        elif isinstance(node, exp.DateDiff) and node.text("unit").lower() not in ("day", "days"):
            yield "date_diff counts months and years differently: subtract month_code values"
        elif isinstance(node, exp.Sub) and node.left.is_type("date") and node.right.is_type("date"):
            yield "date - date gives an interval: use days_in"
        elif isinstance(node, exp.Cast) and node.to.is_type(*exp.DataType.INTEGER_TYPES):
            value = node.this.unnest()
            if value.is_type(*fractional) and not isinstance(value, exp.Round | exp.Floor | exp.Ceil):
                yield "a cast from a fraction to an integer truncates: round it first"
        elif isinstance(node, exp.Bracket) and not isinstance(node.this, exp.Column):
            yield "a computed list is indexed from another start"


class Translator:
    def __init__(self, catalog: Catalog, columns: Columns) -> None:
        self.catalog, self.columns = catalog, columns
        nested: dict[str, dict[str, object]] = {}
        for name, types in columns.items():
            nested.setdefault(name.partition(".")[0], {})[name.partition(".")[2]] = dict(types)
        self.schema = MappingSchema(nested, dialect="duckdb")  # type: ignore[arg-type]

    def translate(self, model: Model) -> str:
        """The model as one SELECT."""
        return _text(self._query(model))

    def steps(self, model: Model) -> tuple[dict[str, str], str]:
        """The model's shared steps, to be stored in order under their names, and the SELECT that reads them."""
        query = self._query(model)
        shared = lift_shared_ctes(query.args["from_"].this.this, spark_name(model.name))
        return {name: _text(step) for name, step in shared.items()}, _text(query)

    def _query(self, model: Model) -> exp.Select:
        """With every column named in full and cast to the type that DuckDB gives it."""
        query = inline_named_windows(inline_macros(model.query, self.catalog))
        if isinstance(query, exp.Select):
            query.set("order", None)  # It only lays a DuckDB table out.
        # The engines order the columns of `select *` over a USING join differently, so both are spelt out.
        query = qualify(query, schema=self.schema, dialect="duckdb")
        if problem := next(differences(annotate_types(query, schema=self.schema, dialect="duckdb")), None):
            raise ModelError(model.file, None, f"on Spark, {problem}.")
        for step in (lift_qualify, use_doubles, keep_nulls_in_printf, drop_hints, use_spark_names):
            query = step(query)
        typed = (
            exp.cast(exp.column(name, quoted=True), kind, dialect="duckdb").as_(name, quoted=True)
            for name, kind in self.columns[model.name].items()
        )
        return exp.select(*typed).from_(exp.Subquery(this=query, alias="model"), copy=False)


def _text(query: exp.Expr) -> str:
    return query.sql(SparkWithNestedCtes, pretty=True, comments=False, copy=False)
