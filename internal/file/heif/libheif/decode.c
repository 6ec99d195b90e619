//go:build cgo

// The declarations are libheif's ABI under the soname libheif.so.1. Its structures grow only at their ends, and start with
// a version that says how far they reach. Every function that is required has been there since release 1.9.

#include "decode.h"

#include <stdio.h>

#ifdef _WIN32
#include <windows.h>
// The search leaves out the current folder, which may hold anybody's files.
static void *openLibrary(const char *name) { return LoadLibraryExA(name, NULL, LOAD_LIBRARY_SEARCH_DEFAULT_DIRS); }
static void *findSymbol(void *library, const char *name) { return (void *)GetProcAddress(library, name); }
static const char *openProblem(void) { return "it is not beside the program"; }
#else
#include <dlfcn.h>
static void *openLibrary(const char *name) { return dlopen(name, RTLD_NOW | RTLD_LOCAL); }
static void *findSymbol(void *library, const char *name) { return dlsym(library, name); }
static const char *openProblem(void) { return dlerror(); }
#endif

typedef struct {
	int code, subcode;
	const char *message;
} Error;

typedef struct {
	uint8_t version;
	int primaries, transfer, matrix;
	uint8_t fullRange;
} Nclx;

// Options is heif_decoding_options, as far as its version 10.
typedef struct {
	uint8_t version, ignoreTransformations;
	void *progress[4];
	uint8_t convertTo8Bits, strict;
	const char *decoderID;
	struct {
		uint8_t version;
		int downsampling, upsampling;
		uint8_t onlyPreferred;
	} conversion;
	void *cancel, *conversionExtension;
	int ignoreEditList;
	Nclx *outputColor;
	int libraryThreads, codecThreads; // since version 8
	uint8_t autocorrect;              // since version 9
	uint8_t keepColor;                // since version 10
} Options;

// As a colour space and as a chroma format, this asks for the file's own.
enum { asStored = 99 };

static struct {
	void *(*context_alloc)(void);
	void (*context_free)(void *);
	void (*context_set_max_decoding_threads)(void *, int);
	Error (*context_read_from_memory_without_copy)(void *, const void *, size_t, const void *);
	Error (*context_get_primary_image_handle)(void *, void **);
	void (*image_handle_release)(void *);
	Options *(*decoding_options_alloc)(void);
	void (*decoding_options_free)(Options *);
	Error (*decode_image)(void *, void **, int, int, const Options *);
	void (*image_release)(void *);
	int (*image_has_channel)(void *, int);
	int (*image_get_width)(void *, int);
	int (*image_get_height)(void *, int);
	int (*image_get_bits_per_pixel_range)(void *, int);
	const uint8_t *(*image_get_plane_readonly)(void *, int, int *);
	Error (*image_get_nclx_color_profile)(void *, Nclx **);
	void (*nclx_color_profile_free)(Nclx *);
} heif;

int gpuresizeHeifOpen(const char *name, HeifResult *result) {
	void *library = openLibrary(name);
	if (!library) {
		snprintf(result->message, sizeof result->message, "%s", openProblem());
		return 0;
	}
#define NEED(function) \
	if (!(heif.function = findSymbol(library, "heif_" #function))) { \
		snprintf(result->message, sizeof result->message, "%s is too old, and lacks heif_%s", name, #function); \
		return 0; \
	}
	NEED(context_alloc)
	NEED(context_free)
	NEED(context_read_from_memory_without_copy)
	NEED(context_get_primary_image_handle)
	NEED(image_handle_release)
	NEED(decoding_options_alloc)
	NEED(decoding_options_free)
	NEED(decode_image)
	NEED(image_release)
	NEED(image_has_channel)
	NEED(image_get_width)
	NEED(image_get_height)
	NEED(image_get_bits_per_pixel_range)
	NEED(image_get_plane_readonly)
	NEED(image_get_nclx_color_profile)
	NEED(nclx_color_profile_free)
	heif.context_set_max_decoding_threads = findSymbol(library, "heif_context_set_max_decoding_threads");
	// Where it exists, this loads the codecs' plugins. One that fails to load matters only to a file that needs it.
	Error (*init)(void *) = findSymbol(library, "heif_init");
	if (init) init(NULL);
	return 1;
}

// succeeds copies an error, whose message lasts only as long as the context.
static int succeeds(Error error, HeifResult *result) {
	result->code = error.code;
	result->subcode = error.subcode;
	snprintf(result->message, sizeof result->message, "%s", error.message ? error.message : "");
	return error.code == 0;
}

static void describe(void *image, HeifResult *result) {
	result->image = image;
	for (int channel = 0; channel < channelCount; channel++) {
		if (!heif.image_has_channel(image, channel)) continue;
		HeifPlane *plane = &result->planes[channel];
		plane->pix = heif.image_get_plane_readonly(image, channel, &plane->stride);
		plane->bits = heif.image_get_bits_per_pixel_range(image, channel);
		plane->width = heif.image_get_width(image, channel);
		plane->height = heif.image_get_height(image, channel);
	}
	Nclx *color = NULL;
	if (heif.image_get_nclx_color_profile(image, &color).code == 0 && color) {
		result->hasColor = 1;
		result->primaries = color->primaries;
		result->transfer = color->transfer;
		result->matrix = color->matrix;
		result->fullRange = color->fullRange;
		heif.nclx_color_profile_free(color);
	}
}

void gpuresizeHeifDecode(const void *file, size_t size, int threads, HeifResult *result) {
	void *context = heif.context_alloc(), *handle = NULL, *image = NULL;
	// These threads decode tiles. With 0, the caller's does.
	if (heif.context_set_max_decoding_threads) heif.context_set_max_decoding_threads(context, threads > 1 ? threads : 0);
	Options *options = heif.decoding_options_alloc();
	if (options->version >= 8 && threads == 1) options->codecThreads = 1;
	if (options->version >= 9) options->autocorrect = 1;
	if (options->version >= 10) options->keepColor = 1;
	if (succeeds(heif.context_read_from_memory_without_copy(context, file, size, NULL), result) &&
			succeeds(heif.context_get_primary_image_handle(context, &handle), result) &&
			succeeds(heif.decode_image(handle, &image, asStored, asStored, options), result)) {
		describe(image, result);
	}
	heif.decoding_options_free(options);
	if (handle) heif.image_handle_release(handle);
	heif.context_free(context);
}

void gpuresizeHeifRelease(HeifResult *result) { heif.image_release(result->image); }
