package batch

import (
	"os"
	"path/filepath"
	"strings"

	"github.com/gpuresize/gpuresize/internal/app/convert"
	"github.com/gpuresize/gpuresize/internal/file/formats"
)

// hasAlpha reports whether a file's header declares alpha. It does not open a pipe, which can be read only once.
func hasAlpha(path string) bool {
	if !convert.IsRegular(convert.Stat(path, nil)) {
		return false
	}
	file, err := os.Open(path)
	if err != nil {
		return false
	}
	defer file.Close()
	r, err := formats.NewFileReader(file, formats.UnreadPart(file))
	return err == nil && r.Alpha()
}

// separateConversions keeps the old extension in the output of a read-only format where its name would be another's too.
// So photo.avif beside photo.jpg becomes photo.avif.jpg. Letter case is ignored, as some file systems ignore it.
func (b *Plan) separateConversions() {
	if b.format != nil {
		return
	}
	uses := map[string]int{}
	for _, j := range b.Jobs {
		uses[strings.ToLower(j.Output)]++
	}
	for i, j := range b.Jobs {
		if from, to := filepath.Ext(j.Input), filepath.Ext(j.Output); from != to && uses[strings.ToLower(j.Output)] > 1 {
			b.Jobs[i].Output = strings.TrimSuffix(j.Output, to) + from + to
		}
	}
}
