package timing

import (
	"fmt"
	"math"
	"os"
	"regexp"
	"runtime"
	"strconv"
	"strings"
	"sync"
	"time"
)

// Table returns a function that prints a row of a Markdown table. The title and the head come before the first row.
func Table(title string, columns ...string) (row func(cells ...string)) {
	line := func(cells []string) { fmt.Println("| " + strings.Join(cells, " | ") + " |") }
	head := sync.OnceFunc(func() {
		fmt.Printf("\n%s\n\n", title)
		line(columns)
		fmt.Println("|---" + strings.Repeat("|--:", len(columns)-1) + "|")
	})
	return func(cells ...string) {
		head()
		line(cells)
	}
}

// Milliseconds formats a time to three significant digits, or to the millisecond.
func Milliseconds(d time.Duration) string {
	ms := float64(d) / float64(time.Millisecond)
	return strconv.FormatFloat(ms, 'f', min(max(2-int(math.Floor(math.Log10(ms))), 0), 6), 64)
}

// Ratio formats a divided by b.
func Ratio(a, b time.Duration) string { return strconv.FormatFloat(float64(a)/float64(b), 'f', 2, 64) }

// Machine describes the processor and the toolchain.
func Machine() string {
	name := runtime.GOARCH
	info, _ := os.ReadFile("/proc/cpuinfo") // other systems go without the processor's name
	if m := regexp.MustCompile(`cpu family\s*: (.*)\nmodel\s*: (.*)\nmodel name\s*: (.*)`).FindSubmatch(info); m != nil {
		name = fmt.Sprintf("%s (family %s, model %s)", m[3], m[1], m[2])
	}
	return fmt.Sprintf("%s, %d cores, %s, %s", name, runtime.NumCPU(), runtime.GOOS, runtime.Version())
}
