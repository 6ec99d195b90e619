package shaders_test

import (
	"fmt"
	"io/fs"
	"log"

	"github.com/gpuresize/gpuresize/shaders"
)

// The bicubic patch has a compute pass, a fragment pass, and the code that they share.
func ExampleFS() {
	passes, err := fs.Glob(shaders.FS(), "patch.*")
	if err != nil {
		log.Fatal(err)
	}
	for _, name := range passes {
		fmt.Println(name)
	}
	// Output:
	// patch.comp
	// patch.frag
	// patch.glsl
}
