"""Units of measure and currencies, with their sizes in a base unit."""

_DAY = 86_400.0
_YEAR = 365.25 * _DAY

_SIZES: dict[str, dict[str, float]] = {
    "length": {
        "mm,millimeter*,millimetre*": 1e-3,
        "cm,centimeter*,centimetre*": 1e-2,
        "m,meter*,metre*": 1,
        "km*,kilometer*,kilometre*": 1e3,
        "inch,inches": 0.0254,
        "ft,foot,feet": 0.3048,
        "yard*": 0.9144,
        "mi,mile*": 1609.344,
        "nautical mile*": 1852,
        "light year*": 9.4607e15,
    },
    "area": {
        "square meter*,square metre*,sq m,m²": 1,
        "square foot,square feet,sq ft": 0.092903,
        "square kilometer*,square kilometre*,square km,sq km,km²": 1e6,
        "square mile*,sq mi,sq miles": 2.58999e6,
        "acre*": 4046.86,
        "ha,hectare*": 1e4,
    },
    "volume": {
        "ml,milliliter*,millilitre*": 1e-3,
        "liter*,litre*": 1,
        "gallon*": 3.78541,
        "barrel*": 158.987,
        "cubic meter*,cubic metre*": 1e3,
    },
    "mass": {
        "mcg,µg,μg,microgram*": 1e-6,
        "mg,milligram*": 1e-3,
        "g,gram*": 1,
        "kg,kilo*,kilogram*": 1e3,
        "oz,ounce*": 28.3495,
        "lb*,pound*": 453.592,
        "ton*,tonne*,metric ton*": 1e6,
    },
    "duration": {
        "millisecond*": 1e-3,
        "second*": 1,
        "min*,minute*": 60,
        "hr*,hour*": 3600,
        "day*": _DAY,
        "week*": 7 * _DAY,
        "fortnight*": 14 * _DAY,
        "month*": _YEAR / 12,
        "yr*,year*": _YEAR,
        "decade*": 10 * _YEAR,
        "century,centuries": 100 * _YEAR,
    },
    "speed": {
        "km/h,kph,kmh,kilometers per hour,kilometres per hour,km per hour": 1,
        "kilometers an hour,kilometres an hour": 1,
        "mph,miles per hour,miles an hour": 1.609344,
        "knot*": 1.852,
    },
    "temperature": {
        "°c,° c,degrees celsius,degrees c,celsius,degrees centigrade": 1,
        "°f,° f,degrees fahrenheit,degrees f,fahrenheit": 5 / 9,
    },
    "degrees": {"°,degree*": 1},
    "power": {"watt*": 1, "kw,kilowatt*": 1e3, "mw,megawatt*": 1e6, "gw,gigawatt*": 1e9},
    "energy": {"kwh,kilowatt hour*": 1, "mwh,megawatt hour*": 1e3, "gwh,gigawatt hour*": 1e6},
    "data": {"mb,megabyte*": 1, "gb,gigabyte*": 1e3, "tb,terabyte*": 1e6},
    "concentration": {"ppm,parts per million": 1, "ppb,parts per billion": 1e-3},
    "%": {"%,percent,per cent,pct": 1},
    "points": {"percentage point*": 1, "basis point*,bps": 0.01},
    "$": {"dollar*,usd": 1, "cent*": 0.01},
    "€": {"euro*,eur": 1},
    "£": {"gbp,pounds sterling": 1, "p,pence": 0.01},
    "¥": {"yen,jpy": 1},
    "₹": {"rupee*,inr": 1},
    "yuan": {"yuan,cny": 1},
    "franc": {"franc*,chf": 1},
}

UNITS = {
    spelling: (dimension, size)
    for dimension, sizes in _SIZES.items()
    for names, size in sizes.items()
    for name in names.split(",")
    for spelling in (name.removesuffix("*"), name.replace("*", "s"))
}
"""The dimension and size of each spelling. In the table, a star is an optional plural."""

CURRENCIES = frozenset({"$", "€", "£", "¥", "₹", "yuan", "franc"})
CURRENCY_SIGNS = {sign: sign for sign in ("$", "€", "£", "¥", "₹", "a$", "c$", "hk$", "nz$")} | {
    "us$": "$",
    "usd": "$",
    "eur": "€",
    "gbp": "£",
    "chf": "franc",
}
"""What may stand before an amount, and its currency. Currencies are never converted."""
