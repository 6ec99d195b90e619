// monotone.comp as a fragment shader.
#version 330 core
#include "fragment.glsl"
#include "derivative.glsl"
#include "monotone.glsl"
#include "neighbourhood.glsl"
