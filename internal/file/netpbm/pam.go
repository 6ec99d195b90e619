package netpbm

import (
	"fmt"
	"strings"

	"github.com/gpuresize/gpuresize/internal/file/picture"
)

// tupleTypes is indexed by the number of channels minus one.
var tupleTypes = [...]string{"GRAYSCALE", "GRAYSCALE_ALPHA", "RGB", "RGB_ALPHA"}

// openPAM reads the header that Netpbm's pam(5) describes.
func openPAM(in *picture.Source) (picture.Header, error) {
	f, err := newFields(in)
	if err != nil {
		return picture.Header{}, err
	}
	var width, height, channels, maximum uint32
	numbers := map[string]*uint32{"WIDTH": &width, "HEIGHT": &height, "DEPTH": &channels, "MAXVAL": &maximum}
	var tupleType string
	for key := ""; key != "ENDHDR"; {
		word, err := f.next()
		if err != nil {
			return picture.Header{}, err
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
			return picture.Header{}, err
		}
	}
	// Four channels may as well be CMYK, so the number decides only where the file gives no type.
	if channels < 1 || channels > 4 ||
		tupleType != "" && strings.Replace(tupleType, "BLACKANDWHITE", "GRAYSCALE", 1) != tupleTypes[channels-1] {
		return picture.Header{}, picture.Refusef("a PAM with %d channels of type %q cannot be read; convert it to grey or RGB",
			channels, tupleType)
	}
	r := &raster{in: in, fields: f, maximum: maximum, layout: picture.Layout{Color: channels > 2, Alpha: channels%2 == 0}}
	r.size.X, r.size.Y = int(width), int(height)
	// ENDHDR always ends with a line feed.
	f.crlf = true
	return r.header()
}

func pamHeader(s *picture.Stream) string {
	channels := s.Layout.Channels()
	return fmt.Sprintf("P7\nWIDTH %d\nHEIGHT %d\nDEPTH %d\nMAXVAL %d\nTUPLTYPE %s\nENDHDR\n",
		s.Size.X, s.Size.Y, channels, maximumOf(s), tupleTypes[channels-1])
}
