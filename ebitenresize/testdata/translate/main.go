// Command translate writes the HLSL and GLSL ES that Ebitengine makes of each Kage file, beside that file.
// The translators are internal to Ebitengine, so the test builds this in a module whose path is under Ebitengine's.
package main

import (
	"log"
	"os"

	"github.com/hajimehoshi/ebiten/v2/internal/graphics"
	"github.com/hajimehoshi/ebiten/v2/internal/shaderir/glsl"
	"github.com/hajimehoshi/ebiten/v2/internal/shaderir/hlsl"
)

func main() {
	for _, name := range os.Args[1:] {
		source, err := os.ReadFile(name)
		if err != nil {
			log.Fatal(err)
		}
		program, err := graphics.CompileShader(source)
		if err != nil {
			log.Fatal(err)
		}
		_, direct3D, _ := hlsl.Compile(program)
		_, webGL := glsl.Compile(program, glsl.GLSLVersionES300)
		for extension, text := range map[string]string{".hlsl": direct3D, ".frag": webGL} {
			if err := os.WriteFile(name+extension, []byte(text), 0o600); err != nil {
				log.Fatal(err)
			}
		}
	}
}
