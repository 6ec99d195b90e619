// sobel.comp as a fragment shader.
#version 330 core
#include "fragment.glsl"
#include "derivative.glsl"
#include "sobel.glsl"
#include "neighbourhood.glsl"
