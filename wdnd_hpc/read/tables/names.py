"""The column that names a catalogue's products."""

from wdnd_hpc.read.tables.columns import Column
from wdnd_hpc.read.tables.pipe_columns import is_cost, is_diameter
from wdnd_hpc.read.tables.table import Table

_CODE = r"code|sku|article|artikel\w*|part|ref|reference|product"
_TITLES = (  # the best first
    r"name|nom|nombre|bezeichnung|designation",
    r"product|produkt|produit|producto",
    r"description|descripcion|item|pipe",
    _CODE,
    r"type|model|label|id",
    r"material",
)
_OF_SOMETHING_ELSE = r"supplier|vendor|manufacturer|maker|joint|currency|cost|price"


def name_column(table: Table) -> Column | None:
    """Numbers are names only under a title like "code": elsewhere they count or measure something."""
    columns = [
        each
        for each in table.unread()
        if not (is_cost(each) or is_diameter(each) or each.says(_OF_SOMETHING_ELSE))
        and (each.says(_CODE) or any(letter.isalpha() for text in table.texts(each) for letter in text))
    ]
    return next((each for pattern in _TITLES for each in columns if each.says(pattern)), None)
