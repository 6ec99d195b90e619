// Server answers an uploaded picture with a JPEG thumbnail:
//
//	go run ./examples/server &
//	curl --data-binary @photo.jpg localhost:8080 -o thumbnail.jpg
package main

import (
	"bytes"
	"errors"
	"flag"
	"log"
	"net/http"
	"time"

	"github.com/gpuresize/gpuresize"
	"github.com/gpuresize/gpuresize/imagefile"
)

const maxUpload = 50 << 20

func main() {
	address := flag.String("address", "localhost:8080", "where to listen")
	flag.Parse()
	log.Fatal(newServer(*address).ListenAndServe())
}

func newServer(address string) *http.Server {
	handler := http.TimeoutHandler(http.HandlerFunc(thumbnail), 30*time.Second, "the picture took too long\n")
	return &http.Server{Addr: address, Handler: http.MaxBytesHandler(handler, maxUpload), ReadTimeout: 30 * time.Second}
}

func thumbnail(w http.ResponseWriter, r *http.Request) {
	size := gpuresize.Size{Width: 400, Height: 400, Fit: gpuresize.FitContain, NoEnlarge: true}
	var out bytes.Buffer
	// The request's context stops the work when the client leaves. Strip keeps a photo's location out of the thumbnail.
	_, err := imagefile.Resize(r.Context(), &out, r.Body, &imagefile.Options{Size: size, Format: "jpeg", Strip: true})
	switch {
	case err == nil:
		w.Header().Set("Content-Type", "image/jpeg")
		_, _ = out.WriteTo(w) // it fails only if the client has left
	case errors.Is(err, imagefile.ErrLimit), errors.As(err, new(*http.MaxBytesError)):
		http.Error(w, err.Error(), http.StatusRequestEntityTooLarge)
	case errors.Is(err, imagefile.ErrUnknownFormat), errors.Is(err, imagefile.ErrUnsupported):
		http.Error(w, err.Error(), http.StatusUnsupportedMediaType)
	default: // a damaged file, or a broken upload
		http.Error(w, err.Error(), http.StatusBadRequest)
	}
}
