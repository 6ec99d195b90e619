package imagefile

import (
	"fmt"
	"io"
	"strings"
)

// PAM is as Netpbm's pam(5) describes it. Of the family, it alone holds alpha.
var pamFormat = &Format{
	name:       "PAM",
	extensions: []string{"pam"},
	matches:    netpbmMagic("7"),
	open:       openPAM,
	fit:        func(l Layout) Layout { return Layout{Color: l.Color, Alpha: l.Alpha, Depth: min(l.Depth, Depth16)} },
	encode:     encodePAM,
}

// tupleTypes are by the number of channels, less one.
var tupleTypes = [...]string{"GRAYSCALE", "GRAYSCALE_ALPHA", "RGB", "RGB_ALPHA"}

func openPAM(in *source) (header, error) {
	f, err := newFields(in)
	if err != nil {
		return header{}, err
	}
	var width, height, channels, maximum uint32
	numbers := map[string]*uint32{"WIDTH": &width, "HEIGHT": &height, "DEPTH": &channels, "MAXVAL": &maximum}
	var tupleType string
	for key := ""; key != "ENDHDR"; {
		word, err := f.next()
		if err != nil {
			return header{}, err
		}
		switch key = string(word); {
		case numbers[key] != nil:
			*numbers[key], err = f.number(key)
		case key == "TUPLTYPE":
			tupleType, err = f.restOfLine()
		case key != "ENDHDR":
			err = fmt.Errorf("its header has the unknown word %q", key)
		}
		if err != nil {
			return header{}, err
		}
	}
	// Four channels may as well be CMYK, so the number decides only where the file gives no type.
	if channels < 1 || channels > 4 ||
		tupleType != "" && strings.Replace(tupleType, "BLACKANDWHITE", "GRAYSCALE", 1) != tupleTypes[channels-1] {
		return header{}, refusef("a PAM with %d channels of type %q cannot be read; convert it to grey or RGB", channels, tupleType)
	}
	raster := &netpbmRaster{in: in, fields: f, maximum: maximum, layout: Layout{Color: channels > 2, Alpha: channels%2 == 0}}
	raster.size.X, raster.size.Y = int(width), int(height)
	// ENDHDR always ends with a line feed.
	f.crlf = true
	return raster.header()
}

func encodePAM(w io.Writer, p *Picture, _ EncodeOptions) error {
	r, err := rowsOf(p)
	if err != nil {
		return err
	}
	channels := p.Layout.channels()
	head := fmt.Sprintf("P7\nWIDTH %d\nHEIGHT %d\nDEPTH %d\nMAXVAL %d\nTUPLTYPE %s\nENDHDR\n",
		r.width, r.height, channels, p.Layout.Depth.white(), tupleTypes[channels-1])
	return writeRaster(w, head, r.height, r.newPackedRow(), r.pack)
}
