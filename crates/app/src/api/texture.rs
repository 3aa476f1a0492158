//! A texture as scripts hold it.

use mlua::{Result, UserData, UserDataFields, UserDataMethods};
use scanlua_pipeline::texture::Texture;

use super::Arg;
use super::module::refuse_other_members;
use crate::script::Reservation;

pub(crate) struct LuaTexture {
    pub texture: Texture,
    _memory: Reservation,
}

impl LuaTexture {
    /// `memory` counts against the script's budget for as long as it holds the texture.
    pub fn new(texture: Texture, memory: Reservation) -> Self {
        Self { texture, _memory: memory }
    }

    pub fn read(arg: &Arg) -> Result<Texture> {
        Ok(arg.userdata::<Self>("a texture")?.texture.clone())
    }
}

impl UserData for LuaTexture {
    fn add_fields<F: UserDataFields<Self>>(fields: &mut F) {
        fields.add_meta_field("__name", "texture");
        fields.add_field_method_get("width", |_, this| Ok(this.texture.size().x));
        fields.add_field_method_get("height", |_, this| Ok(this.texture.size().y));
    }

    fn add_methods<M: UserDataMethods<Self>>(methods: &mut M) {
        methods.add_meta_method("__tostring", |_, this, ()| {
            Ok(format!("texture({}x{})", this.texture.size().x, this.texture.size().y))
        });
        refuse_other_members(methods, "texture", &["width", "height"]);
    }
}
