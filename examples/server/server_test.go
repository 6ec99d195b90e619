package main

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"hash/crc32"
	"image"
	"image/jpeg"
	"image/png"
	"io"
	"net"
	"net/http"
	"net/http/httptest"
	"runtime"
	"slices"
	"testing"
	"time"

	"github.com/stretchr/testify/require"
	"golang.org/x/sync/errgroup"
)

// An upload is a request and its answer. With no status, the client sends so many bytes and hangs up.
type upload struct {
	body         []byte
	status, sent int
}

func uploads(t *testing.T) []upload {
	photo := image.NewRGBA(image.Rect(0, 0, 640, 160))
	for i := range photo.Pix {
		photo.Pix[i] = byte(i/7+i/photo.Stride) | byte(i%4/3*0xff)
	}
	var asJPEG, asPNG bytes.Buffer
	require.NoError(t, jpeg.Encode(&asJPEG, photo, nil))
	require.NoError(t, png.Encode(&asPNG, photo))
	j, p := asJPEG.Bytes(), asPNG.Bytes()

	const header, checksum = 12, 29 // the offsets of IHDR, and of its CRC
	huge := slices.Clone(p)
	binary.BigEndian.PutUint64(huge[header+4:], 60000<<32|60000)
	binary.BigEndian.PutUint32(huge[checksum:], crc32.ChecksumIEEE(huge[header:checksum]))
	return []upload{
		{body: j, status: http.StatusOK},
		{body: p, status: http.StatusOK},
		{body: j[:len(j)/2], status: http.StatusBadRequest},
		{body: p[:len(p)/2], status: http.StatusBadRequest},
		{body: []byte("not a picture"), status: http.StatusUnsupportedMediaType},
		{body: huge, status: http.StatusRequestEntityTooLarge},
		{body: j},
		{body: j, sent: len(j) / 2},
		{body: p, sent: len(p) / 2},
		{body: j, sent: len(j)},
	}
}

func (u upload) send(t *testing.T, server *httptest.Server) error {
	if u.status == 0 {
		return u.abandon(t, server)
	}
	request, err := http.NewRequestWithContext(t.Context(), http.MethodPost, server.URL, bytes.NewReader(u.body))
	if err != nil {
		return err
	}
	response, err := server.Client().Do(request)
	if err != nil {
		return err
	}
	defer response.Body.Close()
	body, err := io.ReadAll(response.Body)
	if err != nil || response.StatusCode != u.status {
		return fmt.Errorf("got %s, want %d: %.200q, %w", response.Status, u.status, body, err)
	}
	if u.status != http.StatusOK {
		return nil
	}
	if got, err := jpeg.DecodeConfig(bytes.NewReader(body)); err != nil || got.Width != 400 || got.Height != 100 {
		return fmt.Errorf("the thumbnail is %dx%d: %w", got.Width, got.Height, err)
	}
	return nil
}

func (u upload) abandon(t *testing.T, server *httptest.Server) error {
	conn, err := new(net.Dialer).DialContext(t.Context(), "tcp", server.Listener.Addr().String())
	if err != nil {
		return err
	}
	defer conn.Close()
	_, err = fmt.Fprintf(conn, "POST / HTTP/1.1\r\nHost: localhost\r\nContent-Length: %d\r\n\r\n%s", len(u.body), u.body[:u.sent])
	return err
}

func TestMemoryAndGoroutinesStayFlatThroughBadAndAbandonedUploads(t *testing.T) {
	list, server := uploads(t), httptest.NewUnstartedServer(nil)
	server.Config = newServer("")
	server.Start()
	defer server.Close()
	idle := runtime.NumGoroutine()

	// liveAfter sends requests, waits until no goroutine is left of them, and returns the memory that is still in use.
	liveAfter := func(requests int) int64 {
		var group errgroup.Group
		group.SetLimit(32)
		for i := range requests {
			group.Go(func() error { return list[i%len(list)].send(t, server) })
		}
		require.NoError(t, group.Wait())
		// This is shorter than the server's timeouts, which would hide a call that hangs.
		for deadline := time.Now().Add(20 * time.Second); runtime.NumGoroutine() > idle; time.Sleep(5 * time.Millisecond) {
			server.Client().CloseIdleConnections()
			require.True(t, time.Now().Before(deadline), "%d goroutines are left over", runtime.NumGoroutine()-idle)
		}
		var stats runtime.MemStats
		runtime.GC()
		runtime.GC() // a pool keeps its contents through one collection
		runtime.ReadMemStats(&stats)
		return int64(stats.HeapAlloc)
	}
	warm := liveAfter(100)
	growth := liveAfter(400) - warm
	t.Logf("%d bytes after 100 requests, and %+d after 500", warm, growth)
	require.Less(t, growth, int64(400<<10), "a kilobyte for each request")
}
