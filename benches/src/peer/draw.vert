layout(location = 0) in vec3 model_position;
layout(location = 1) in vec3 model_normal;
layout(location = 2) in vec2 vertex_uv;
layout(location = 3) in vec4 vertex_color;

// The linker drops those that the fragment shader does not read.
out vec3 world_position;
out vec3 world_normal;
out vec2 uv;
out vec4 color;

#define MATRIX(first) mat4(u[first], u[first + 1], u[first + 2], u[first + 3])

void main() {
    vec4 point = vec4(model_position, 1.0);
    gl_Position = MATRIX(CLIP_FROM_MODEL) * point;
    uv = vertex_uv;
    color = vertex_color;
#if CLIP_PLANE_COUNT >= 1
    gl_ClipDistance[0] = dot(u[CLIP_PLANES], point);
#endif
#if CLIP_PLANE_COUNT >= 2
    gl_ClipDistance[1] = dot(u[CLIP_PLANES + 1], point);
#endif
#if LIT
    world_position = (MATRIX(WORLD_FROM_MODEL) * point).xyz;
    world_normal = mat3(u[NORMAL_AXES].xyz, u[NORMAL_AXES + 1].xyz, u[NORMAL_AXES + 2].xyz) * model_normal;
#endif
}
