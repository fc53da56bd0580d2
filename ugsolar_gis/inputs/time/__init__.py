"""From when to when each value holds, for table rows, raster bands and NetCDF steps alike.

``names`` and ``cf`` read stamps, ``intervals`` gives each its length, ``rates`` turns stored
numbers into amounts a day, and ``means`` makes days and months of them, knowing what is missing.
"""
