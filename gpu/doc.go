// Package gpu resizes textures and video frames into textures or the window, in the application's own OpenGL context and on
// its thread. It never imports GLFW, so it links beside any window library. docs/embedding.md shows a render loop.
//
// To resize an image.Image, use [github.com/gpuresize/gpuresize/gpu/offscreen], which brings its own context, or
// [github.com/gpuresize/gpuresize/auto], which falls back to the CPU.
//
// # Contexts
//
// From OpenGL 4.3, passes are compute shaders, except the last one of [Resizer.Draw] and [Resizer.DrawFrame]. In OpenGL 3.3
// to 4.2, and OpenGL ES 3.0 or later on Linux, they are fragment shaders. There [gpuresize.Spline] runs as the kernel that it
// equals, so its [Surface] holds nothing, and [gpuresize.Neural] gives [errors.ErrUnsupported].
//
// OpenGL ES also needs GL_EXT_texture_norm16 for the 16-bit integer formats, or else the error is
// [gpuresize.ErrInvalidImage]. It needs GL_EXT_color_buffer_float for a job that stores floats, and five draw buffers for
// [gpuresize.Adaptive] on colour with [gpuresize.EdgeExtrapolate], or else the error is [errors.ErrUnsupported].
//
// OpenGL's functions are loaded once, through go-gl's all-core package. Those of a versioned package, such as v4.3-core, are
// left alone. An application that also uses all-core shares them, and should not draw while its first resizer starts.
//
// # The application's state
//
// Every call, failed or not, restores the program, the active texture unit, all texture, sampler, image, buffer, vertex array
// and framebuffer bindings, the pixel store settings and the textures' parameters. It also restores the viewport, blending,
// the depth, stencil and scissor tests, culling, masks, sRGB conversion and the rest of the rasteriser's state, none of which
// affects the result. OpenGL gives no way to restore these:
//
//   - Error flags are cleared. Call glGetError first to see them.
//   - Subroutine uniforms are reset, as by any glUseProgram.
//   - A program that was deleted while in use is freed, and no program is then in use.
//
// Do not call during transform feedback, or during conditional rendering, which can discard the passes with no error. An open
// occlusion query counts the fragments of a pass. In a compatibility profile, leave the scales and biases of glPixelTransfer
// at their defaults, since they would apply to the weight tables.
//
// # Costs
//
// A call queues its passes, flushes and returns. It never reads pixels back or waits for the GPU. In addition:
//
//   - The first call with a method, format or kind of ratio compiles shaders, so make it while loading. Some drivers defer
//     part of that until a shader's first dispatch.
//   - The first call with a crop compiles all that any other crop could need, and for [gpuresize.Neural] all that any other
//     parameters could.
//   - A new crop or size uploads small weight tables, and may take a scratch texture. Both are kept in bounded caches.
//   - A repeated call allocates nothing, in Go or on the GPU, unless [Config.MemoryBudget] cuts it into dozens of tiles.
//
// To check the textures and save the application's state, a repeated [Resizer.ResizeTexture] in OpenGL 4.3 makes 27 OpenGL
// calls that return a value: 25 with a kernel, and 37 if every binding that it uses is occupied. Under a threaded driver, the
// first of them waits for the driver's thread to empty its queue.
//
// # Errors
//
// These leave the destination untouched. Test for them with [errors.Is].
//
//   - [ErrWrongContext]: this thread has no context, or one that does not share the resizer's objects.
//   - [ErrClosed]: the resizer or surface is closed.
//   - [gpuresize.ErrInvalidImage]: a texture is missing or has another size, format or target; the source is the destination;
//     the planes make no frame; or the framebuffer cannot be drawn to.
//   - [gpuresize.ErrInvalidSize]: a side is under 1 or past the limit.
//   - [gpuresize.ErrInvalidOptions]: an option is invalid, or the crop lies outside the source.
//   - [errors.ErrUnsupported]: the context lacks what the job needs, or the options have NoData, which textures do not
//     support.
//
// Any other error is a failure of the GPU, such as running out of memory, and the next call tries again. The application must
// watch for a GPU reset itself, and make a new resizer in the new context.
//
// # Source
//
// Read gpu.go first. job.go checks the arguments, and package internal/gpu/engine runs the passes.
package gpu
