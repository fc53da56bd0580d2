"""From when to when each value holds, for table rows, raster bands and NetCDF steps alike.

Three modules read time stamps: from cells, from names and from NetCDF axes. ``intervals`` gives
each stamp its length, ``rates`` turns stored numbers into amounts a day, and ``means`` makes days
of them, knowing what is missing.
"""
