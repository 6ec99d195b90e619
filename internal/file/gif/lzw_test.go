package gif

import (
	"bytes"
	"compress/lzw"
	"io"
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/require"
)

// compressSlowly is an LZW encoder for any code size. It never clears its table, which GIF allows.
func compressSlowly(indices []byte, minCodeSize int) []byte {
	var out []byte
	bitCount, width, newest := 0, minCodeSize+1, 1<<minCodeSize+1
	put := func(code int) {
		for i := range width {
			if bitCount%8 == 0 {
				out = append(out, 0)
			}
			out[bitCount/8] |= byte(code >> i & 1 << (bitCount % 8))
			bitCount++
		}
	}
	put(1 << minCodeSize)
	table := map[string]int{}
	for len(indices) > 0 {
		n, code := 1, int(indices[0])
		for ; n < len(indices) && table[string(indices[:n+1])] > 0; n++ {
			code = table[string(indices[:n+1])]
		}
		put(code)
		if newest++; newest < maxCodes && n < len(indices) {
			table[string(indices[:n+1])] = newest
		}
		if newest >= 1<<width && width < maxCodeBits {
			width++
		}
		indices = indices[n:]
	}
	return out
}

func TestEveryCodeSizeIsRead(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 0))
	var z lzwReader
	for size := range maxCodeBits {
		want := make([]byte, 60_000)
		for i := 1; i < len(want); i++ {
			if want[i] = want[i-1]; random.IntN(3) == 0 {
				want[i] = byte(random.IntN(1 << size))
			}
		}
		streams := [][]byte{compressSlowly(want, size)}
		if size >= 2 && size <= 8 {
			var standard bytes.Buffer
			w := lzw.NewWriter(&standard, lzw.LSB, size)
			_, err := w.Write(want)
			require.NoError(t, err)
			require.NoError(t, w.Close())
			streams = append(streams, standard.Bytes())
		}
		for _, stream := range streams {
			require.NoError(t, z.reset(bytes.NewReader(stream), size))
			for rest := want; len(rest) > 0; {
				part := make([]byte, min(random.IntN(40), len(rest)))
				if random.IntN(2) == 0 {
					require.NoError(t, z.skip(int64(len(part))))
				} else {
					_, err := z.read(part)
					require.NoError(t, err)
					require.Equal(t, rest[:len(part)], part, "code size %d", size)
				}
				rest = rest[len(part):]
			}
			require.ErrorIs(t, z.skip(100), io.EOF)
		}
	}
	require.ErrorContains(t, z.reset(nil, maxCodeBits), "code size is 12")

	require.NoError(t, z.reset(bytes.NewReader([]byte{7}), 2))
	require.ErrorIs(t, z.skip(1), errInvalidCode)
}
