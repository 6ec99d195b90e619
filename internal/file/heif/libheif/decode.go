//go:build cgo

package libheif

/*
#cgo linux LDFLAGS: -ldl
#include <stdlib.h>
#include "decode.h"
*/
import "C"

import (
	"cmp"
	"errors"
	"fmt"
	"image"
	"runtime"
	"strings"
	"sync"
	"unsafe"

	"github.com/gpuresize/gpuresize/internal/file/heif"
	"github.com/gpuresize/gpuresize/internal/file/picture"
)

// load opens the library for the first file that needs it. It stays open.
var load = sync.OnceValue(func() error {
	switch runtime.GOOS {
	case "windows":
		return open("put libheif.dll and its codecs there", "libheif.dll", "heif.dll")
	case "darwin":
		return open("install it, as with: brew install libheif",
			"/opt/homebrew/lib/libheif.1.dylib", "/usr/local/lib/libheif.1.dylib", "/opt/local/lib/libheif.1.dylib")
	}
	return open("install it, on Debian with: apt-get install libheif1", "libheif.so.1")
})

// open loads the first of the named libraries that it can.
func open(remedy string, names ...string) error {
	problem := ""
	for _, name := range names {
		var result C.HeifResult
		text := C.CString(name)
		opened := C.gpuresizeHeifOpen(text, &result) != 0 //nolint:gocritic // It reads the code that cgo makes.
		if C.free(unsafe.Pointer(text)); opened {
			return nil
		}
		problem = cmp.Or(problem, C.GoString(&result.message[0]))
	}
	return heif.MissingError(fmt.Sprintf("libheif (%s); %s", problem, remedy))
}

// decode is a [heif.Library].
func decode(file []byte, threads int, use func(*heif.Planes) error) error {
	if err := load(); err != nil {
		return err
	}
	var result C.HeifResult
	data, size := unsafe.Pointer(unsafe.SliceData(file)), C.size_t(len(file))
	C.gpuresizeHeifDecode(data, size, C.int(threads), &result) //nolint:gocritic // It reads the code that cgo makes.
	if result.code != 0 {
		return explain(int(result.code), int(result.subcode), strings.Join(strings.Fields(C.GoString(&result.message[0])), " "))
	}
	defer C.gpuresizeHeifRelease(&result) //nolint:gocritic // It reads the code that cgo makes.
	planes := heif.Planes{Alpha: planeOf(result.planes[C.channelAlpha]), RGB: result.planes[C.channelR].pix != nil}
	for _, p := range result.planes[:C.channelAlpha] {
		if p.pix != nil {
			planes.Channels = append(planes.Channels, planeOf(p))
		}
	}
	if n := len(planes.Channels); n != 1 && n != 3 {
		return fmt.Errorf("libheif gives %d planes for it", n)
	}
	if result.hasColor != 0 {
		planes.Color = &heif.Color{
			Primaries: int(result.primaries), Transfer: int(result.transfer), Matrix: int(result.matrix), FullRange: result.fullRange != 0,
		}
	}
	return use(&planes)
}

func planeOf(p C.HeifPlane) heif.Plane {
	if p.pix == nil || p.width < 1 || p.height < 1 {
		return heif.Plane{}
	}
	plane := heif.Plane{Stride: int(p.stride), Bits: int(p.bits), Size: image.Pt(int(p.width), int(p.height))}
	plane.Pix = unsafe.Slice((*byte)(p.pix), plane.Stride*(plane.Size.Y-1)+plane.Size.X*((plane.Bits+7)/8))
	return plane
}

// explain gives one of libheif's errors its class.
func explain(code, subcode int, message string) error {
	const (
		unsupportedFile, unsupportedFeature, outOfMemory, noPlugin = 3, 4, 6, 11
		unsupportedCodec                                           = 3000
	)
	switch {
	case code == noPlugin || subcode == unsupportedCodec:
		return heif.MissingError("libheif's decoder for it; install that, on Debian with: " +
			"apt-get install libheif-plugin-libde265 libheif-plugin-dav1d")
	case code == outOfMemory:
		return picture.Limitf("it is over a limit of libheif (%s); convert it to TIFF", message)
	case code == unsupportedFile || code == unsupportedFeature:
		return picture.Refusef("libheif cannot read it (%s); install a newer one, or convert it to PNG or JPEG", message)
	}
	return errors.New(message)
}
