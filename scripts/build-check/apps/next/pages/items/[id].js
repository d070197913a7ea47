export default function Item() {
  return <p>Item</p>;
}
