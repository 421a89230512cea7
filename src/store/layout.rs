//! What a folder's tables hold beyond the columns and families that every folder has.

use crate::experiment::FamilyName;
use crate::schema::AddedColumns;

#[derive(Clone, Debug, Default)]
pub(crate) struct FolderLayout {
    pub added: AddedColumns,
    /// The families that rows may name. Without a manifest they may name any.
    pub families: Option<Vec<FamilyName>>,
}
