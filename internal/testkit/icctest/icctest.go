// Package icctest makes a small CMYK profile whose colours are known. All of it is in icctest.go.
package icctest

import "encoding/binary"

// Cyan is the sRGB colour of full cyan ink in [CMYK]. The plain formula would give 0, 255, 255.
var Cyan = [3]uint8{0, 188, 255}

// CMYK returns a profile of a printer in which each ink passes a fixed part of sRGB's linear red, green and blue.
// It has one lut16Type, from the 16 corners of the inks to XYZ.
func CMYK() []byte {
	passes := [4][3]float64{{0, 0.5, 1}, {1, 0, 0.5}, {1, 1, 0}, {0, 0, 0}}
	toXYZ := [3][3]float64{{0.43607, 0.38515, 0.14307}, {0.22249, 0.71687, 0.06061}, {0.01392, 0.09708, 0.71410}}
	be := binary.BigEndian
	lut := []byte("mft2\x00\x00\x00\x00\x04\x03\x02\x00")
	for _, v := range []uint32{1, 0, 0, 0, 1, 0, 0, 0, 1} {
		lut = be.AppendUint32(lut, v<<16)
	}
	const ramp = "\x00\x00\xff\xff"
	lut = append(lut, "\x00\x02\x00\x02"+ramp+ramp+ramp+ramp...)
	for corner := range 16 {
		light := [3]float64{1, 1, 1}
		for ink, pass := range passes {
			if corner&(8>>ink) != 0 {
				light = [3]float64{light[0] * pass[0], light[1] * pass[1], light[2] * pass[2]}
			}
		}
		for _, row := range toXYZ {
			lut = be.AppendUint16(lut, uint16((row[0]*light[0]+row[1]*light[1]+row[2]*light[2])*(1<<15)+0.5))
		}
	}
	lut = append(lut, ramp+ramp+ramp...)

	const lutAt = 144
	var header [128]byte
	profile := header[:]
	be.PutUint32(profile, uint32(lutAt+len(lut)))
	copy(profile[8:], "\x02\x10\x00\x00prtrCMYKXYZ ")
	copy(profile[36:], "acsp")
	copy(profile[68:], "\x00\x00\xf6\xd6\x00\x01\x00\x00\x00\x00\xd3\x2d") // D50
	profile = be.AppendUint32(be.AppendUint32(append(profile, "\x00\x00\x00\x01A2B0"...), lutAt), uint32(len(lut)))
	return append(profile, lut...)
}
