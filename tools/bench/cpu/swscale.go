package main

/*
#cgo pkg-config: libswscale
#include <libswscale/swscale.h>

static int scale(struct SwsContext *context, uint8_t *dst, int dstStride, uint8_t *src, int srcStride, int rows) {
	return sws_scale(context, (const uint8_t *[4]){src}, (int[4]){srcStride}, 0, rows, (uint8_t *[4]){dst}, (int[4]){dstStride});
}
*/
import "C"

import (
	"errors"
	"fmt"

	"github.com/gpuresize/gpuresize/tools/internal/timing"
)

func swscaleVersion() string {
	v := C.swscale_version()
	return fmt.Sprintf("%d.%d.%d", v>>16, v>>8&0xff, v&0xff)
}

// swscale resizes each channel as a grey image, since it would take packed RGBA through YUV.
func swscale(j *job) competitor {
	return planar(j, func(dst, src channel) func() {
		format := [...]int32{1: C.AV_PIX_FMT_GRAY8, 2: C.AV_PIX_FMT_GRAY16, 4: C.AV_PIX_FMT_GRAYF32}[src.sampleSize]
		catmullRom := [...]C.double{0, 0.5}
		context := C.sws_getContext(C.int(src.width), C.int(src.height), format, C.int(dst.width), C.int(dst.height), format,
			C.SWS_BICUBIC, nil, nil, &catmullRom[0])
		if context == nil {
			timing.Check(errors.New("swscale refuses the job"))
		}
		return func() {
			rows := C.scale(context, (*C.uint8_t)(&dst.pix[0]), C.int(dst.stride), (*C.uint8_t)(&src.pix[0]), C.int(src.stride),
				C.int(src.height))
			if int(rows) != dst.height {
				timing.Check(errors.New("swscale failed"))
			}
		}
	})
}
