package main

/*
#cgo pkg-config: zimg
#include <zimg.h>

static int process(zimg_filter_graph *graph, void *dst, int dstStride, void *src, int srcStride, void *scratch) {
	zimg_image_buffer_const in = {ZIMG_API_VERSION, {{src, srcStride, ZIMG_BUFFER_MAX}}};
	zimg_image_buffer out = {ZIMG_API_VERSION, {{dst, dstStride, ZIMG_BUFFER_MAX}}};
	return zimg_filter_graph_process(graph, &in, &out, scratch, 0, 0, 0, 0);
}
*/
import "C"

import (
	"errors"
	"fmt"
	"unsafe"

	"golang.org/x/sys/cpu"

	"github.com/gpuresize/gpuresize/tools/internal/timing"
)

func zimgVersion() string {
	var major, minor, micro C.unsigned
	C.zimg_get_version_info(&major, &minor, &micro)
	return fmt.Sprintf("%d.%d.%d", major, minor, micro)
}

func zimgLimited(j *job) competitor { return zimg(j, C.ZIMG_RANGE_LIMITED) }

func zimgFull(j *job) competitor { return zimg(j, C.ZIMG_RANGE_FULL) }

// zimg resizes each channel as a grey image. The range is the same on both sides, so it changes only the time.
func zimg(j *job, levels C.zimg_pixel_range_e) competitor {
	format := func(c channel) *C.zimg_image_format {
		f := new(C.zimg_image_format)
		C.zimg_image_format_default(f, C.ZIMG_API_VERSION)
		f.width, f.height, f.pixel_range = C.unsigned(c.width), C.unsigned(c.height), levels
		f.pixel_type = [...]C.zimg_pixel_type_e{1: C.ZIMG_PIXEL_BYTE, 2: C.ZIMG_PIXEL_WORD, 4: C.ZIMG_PIXEL_FLOAT}[c.sampleSize]
		return f
	}
	var params C.zimg_graph_builder_params
	C.zimg_graph_builder_params_default(&params, C.ZIMG_API_VERSION)
	params.resample_filter, params.filter_param_a, params.filter_param_b = C.ZIMG_RESIZE_BICUBIC, 0, 0.5
	if cpu.X86.HasAVX512F {
		params.cpu_type = C.ZIMG_CPU_AUTO_64B
	}
	var scratch []byte
	return planar(j, func(dst, src channel) func() {
		graph := C.zimg_filter_graph_build(format(src), format(dst), &params)
		var size C.size_t
		if graph == nil || C.zimg_filter_graph_get_tmp_size(graph, &size) != 0 {
			timing.Check(errors.New("zimg refuses the job"))
		}
		if int(size) > len(scratch) {
			scratch = aligned(int(size))
		}
		return func() {
			if C.process(graph, unsafe.Pointer(&dst.pix[0]), C.int(dst.stride), unsafe.Pointer(&src.pix[0]), C.int(src.stride),
				unsafe.Pointer(&scratch[0])) != 0 {
				timing.Check(errors.New("zimg failed"))
			}
		}
	})
}
