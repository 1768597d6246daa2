"""A design for people to look at: drawings, the map, the table of junctions and GeoJSON."""
