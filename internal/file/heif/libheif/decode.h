// The C side of package libheif.

#include <stddef.h>
#include <stdint.h>

// The planes are at libheif's numbers for its channels.
enum { channelY, channelCb, channelCr, channelR, channelG, channelB, channelAlpha, channelCount };

typedef struct {
	const uint8_t *pix;
	int stride, bits, width, height;
} HeifPlane;

typedef struct {
	// code is 0, or with subcode and message, libheif's error.
	int code, subcode;
	char message[256];
	// image owns the planes. A channel that it lacks has no pix.
	void *image;
	HeifPlane planes[channelCount];
	int hasColor, primaries, transfer, matrix, fullRange;
} HeifResult;

// gpuresizeHeifOpen loads the library of a name. It returns 0, and says why in result's message, if that fails.
int gpuresizeHeifOpen(const char *name, HeifResult *result);

// gpuresizeHeifDecode decodes the primary picture as it is stored. It keeps no pointer to the file.
void gpuresizeHeifDecode(const void *file, size_t size, int threads, HeifResult *result);

void gpuresizeHeifRelease(HeifResult *result);
