using Microsoft.EntityFrameworkCore.Migrations;

#nullable disable

namespace BioZ.Storage.Migrations
{
    /// <inheritdoc />
    public partial class SessionEndings : Migration
    {
        /// <inheritdoc />
        protected override void Up(MigrationBuilder migrationBuilder)
        {
            migrationBuilder.AddColumn<bool>(
                name: "EndedEarly",
                table: "Sessions",
                type: "INTEGER",
                nullable: false,
                defaultValue: false);

            migrationBuilder.AddColumn<string>(
                name: "Ending",
                table: "Sessions",
                type: "TEXT",
                nullable: true);
        }

        /// <inheritdoc />
        protected override void Down(MigrationBuilder migrationBuilder)
        {
            migrationBuilder.DropColumn(
                name: "EndedEarly",
                table: "Sessions");

            migrationBuilder.DropColumn(
                name: "Ending",
                table: "Sessions");
        }
    }
}
