package picture

import "image"

// Geo places a picture on a map, as a GeoTIFF does. It is not changed once it is made.
//
// Its raster coordinates count pixels from the top left corner, or with PixelIsPoint, from the first pixel's centre.
type Geo struct {
	// PixelScale is the size of a pixel in the model's X, Y and Z. It goes with one tie point.
	PixelScale []float64
	// TiePoints has six numbers for each point: I, J and K in the raster, then X, Y and Z in the model.
	TiePoints []float64
	// Matrix takes the raster to the model. It has 4x4 numbers, row by row.
	Matrix       []float64
	PixelIsPoint bool
	// The raster coordinates are those of the stored pixels, which have this Size until the Orientation turns them upright.
	Size        image.Point
	Orientation int

	// Keys, with Doubles and Text, which they refer to, define the model's coordinate system.
	Keys    []uint32
	Doubles []float64
	Text    string
	// Bands is GDAL's XML, with the scale, offset, unit and name of each channel.
	Bands string
}
